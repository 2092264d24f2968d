package dev.chord.testbed;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A Redis Cluster of three masters, each a process on loopback. For one thread at a time. */
public final class RedisCluster implements AutoCloseable {
  private static final int SLOTS = 16_384;
  private static final int MASTERS = 3;

  private final List<RedisProcess> nodes = new ArrayList<>();
  private final RedisProcess[] owners = new RedisProcess[SLOTS];

  private RedisCluster() {}

  /** Starts the masters, each with a third of the slots, and waits until they agree. */
  public static RedisCluster start() {
    RedisCluster cluster = new RedisCluster();
    for (int i = 0; i < MASTERS; i++) {
      RedisProcess node = startNode();
      List<Integer> slots =
          IntStream.range(i * SLOTS / MASTERS, (i + 1) * SLOTS / MASTERS).boxed().toList();
      node.call(Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), slots.stream()).toArray());
      node.call("CLUSTER", "SET-CONFIG-EPOCH", i + 1);
      slots.forEach(slot -> cluster.owners[slot] = node);
      cluster.join(node);
    }
    cluster.awaitAgreement();
    return cluster;
  }

  private static RedisProcess startNode() {
    return RedisProcess.start("--cluster-enabled", "yes");
  }

  private void join(RedisProcess node) {
    for (RedisProcess other : nodes) {
      node.call("CLUSTER", "MEET", Ports.LOOPBACK, other.port());
      other.call("CLUSTER", "MEET", Ports.LOOPBACK, node.port());
    }
    nodes.add(node);
  }

  private void awaitAgreement() {
    List<String> ids = nodes.stream().map(RedisCluster::id).toList();
    for (RedisProcess node : nodes) {
      Poll.until(
          "the cluster has formed",
          () ->
              node.text("CLUSTER", "INFO").contains("cluster_state:ok")
                  && ids.stream().allMatch(node.text("CLUSTER", "NODES")::contains));
    }
  }

  /** Returns the store URI, which has no query. */
  public String uri() {
    return nodes.stream()
        .map(node -> Ports.LOOPBACK + ":" + node.port())
        .collect(joining(",", "redis-cluster://", ""));
  }

  /** Returns the running nodes. */
  public List<RedisProcess> nodes() {
    return List.copyOf(nodes);
  }

  /** Returns the slot of a Redis key. */
  public int slotOf(String key) {
    return Integer.parseInt(nodes.get(0).text("CLUSTER", "KEYSLOT", key));
  }

  /** Returns the master that owns a slot. */
  public RedisProcess ownerOf(int slot) {
    return owners[slot];
  }

  /** Opens the migration of a slot, and moves no key yet. */
  public Migration beginMigration(int slot, RedisProcess target) {
    RedisProcess source = owners[slot];
    target.call("CLUSTER", "SETSLOT", slot, "IMPORTING", id(source));
    source.call("CLUSTER", "SETSLOT", slot, "MIGRATING", id(target));
    return new Migration(slot, source, target);
  }

  /** Starts a replica of a master, and waits until it has caught up. */
  public RedisProcess addReplica(RedisProcess master) {
    RedisProcess replica = startNode();
    join(replica);
    awaitAgreement();
    replica.call("CLUSTER", "REPLICATE", id(master));
    Poll.until(
        "the replica is in step",
        () -> master.text("INFO", "replication").contains(replica.port() + ",state=online"));
    return replica;
  }

  /** Kills a master for good, and has its replica take over its slots. */
  public void crash(RedisProcess master, RedisProcess replica) {
    nodes.remove(master);
    master.close();
    promote(master, replica);
  }

  /** Has a replica take over its master's slots, without the master's consent. */
  public void promote(RedisProcess master, RedisProcess replica) {
    replica.call("CLUSTER", "FAILOVER", "TAKEOVER");
    for (int slot = 0; slot < SLOTS; slot++) {
      if (owners[slot] == master) {
        owners[slot] = replica;
      }
    }
  }

  @Override
  public void close() {
    nodes.forEach(RedisProcess::close);
  }

  private static String id(RedisProcess node) {
    return node.text("CLUSTER", "MYID");
  }

  /** A slot on its way from one master to another. */
  public final class Migration {
    private final int slot;
    private final RedisProcess source;
    private final RedisProcess target;

    private Migration(int slot, RedisProcess source, RedisProcess target) {
      this.slot = slot;
      this.source = source;
      this.target = target;
    }

    /** Moves up to {@code limit} keys, and returns how many there were. */
    public int moveKeys(int limit) {
      List<?> keys =
          (List<?>) Objects.requireNonNull(source.call("CLUSTER", "GETKEYSINSLOT", slot, limit));
      for (Object key : keys) {
        source.call("MIGRATE", Ports.LOOPBACK, target.port(), key, 0, 60_000);
      }
      return keys.size();
    }

    /** Moves the remaining keys and hands the slot over. */
    public void finish() {
      Poll.until("the slot is empty", () -> moveKeys(1000) == 0);
      String owner = id(target);
      target.call("CLUSTER", "SETSLOT", slot, "NODE", owner);
      for (RedisProcess node : nodes) {
        if (node != target && node.text("ROLE").startsWith("master")) {
          node.call("CLUSTER", "SETSLOT", slot, "NODE", owner);
        }
      }
      owners[slot] = target;
    }
  }
}
