package dev.chord.testbed;

/** A master, its replica and a Sentinel that watches them, each a process on loopback. */
public final class RedisSentinel implements AutoCloseable {
  /** The name by which the Sentinel knows the master. */
  public static final String MASTER_NAME = "chord";

  /** A Sentinel that is stalled for two seconds "tilts": for the next 30 it does nothing. */
  private static final int TILT_MILLIS = 30_000;

  private final RedisProcess first = RedisProcess.start();
  private final RedisProcess second = first.startReplica();
  private final RedisProcess sentinel =
      RedisProcess.startSentinel(
          "sentinel monitor " + MASTER_NAME + " " + Ports.LOOPBACK + " " + first.port() + " 1",
          "sentinel failover-timeout " + MASTER_NAME + " " + TILT_MILLIS * 3 / 2);

  private RedisSentinel() {}

  /** Starts the three processes. */
  public static RedisSentinel start() {
    RedisSentinel group = new RedisSentinel();
    Poll.until(
        "the Sentinel knows the replica",
        () ->
            group
                .sentinel
                .text("SENTINEL", "REPLICAS", MASTER_NAME)
                .contains("master-link-status\nok"));
    return group;
  }

  /** Returns the store URI. It has a query, so further options follow an {@code &}. */
  public String uri() {
    return "redis-sentinel://" + Ports.LOOPBACK + ":" + sentinel.port() + "?master=" + MASTER_NAME;
  }

  /** Returns the Sentinel. */
  public RedisProcess sentinel() {
    return sentinel;
  }

  /** Returns the server that the Sentinel names as master. */
  public RedisProcess master() {
    String address = sentinel.text("SENTINEL", "GET-MASTER-ADDR-BY-NAME", MASTER_NAME);
    return address.endsWith("\n" + first.port()) ? first : second;
  }

  /** Returns the other server. */
  public RedisProcess replica() {
    return master() == first ? second : first;
  }

  /** Has the Sentinel promote the replica while the master lives, and waits until it has. */
  public void failOver() {
    RedisProcess next = replica();
    Poll.until(
        "the Sentinel accepts a failover",
        () -> {
          try {
            sentinel.call("SENTINEL", "FAILOVER", MASTER_NAME);
            return true;
          } catch (IllegalStateException noReplicaIsReady) {
            return false;
          }
        });
    awaitSwitchTo(next);
  }

  /** Kills the master, and waits until the Sentinel has noticed and promoted the replica. */
  public void crashMaster() {
    RedisProcess next = replica();
    master().kill();
    declareDownAfter(1000);
    Poll.until("the replica is master", () -> hasSwitchedTo(next) || isTilted());
    if (!hasSwitchedTo(next)) {
      // It never promotes a replica that lost its master ten times this long before it noticed.
      declareDownAfter(TILT_MILLIS / 3);
      awaitSwitchTo(next);
    }
  }

  private void declareDownAfter(int millis) {
    sentinel.call("SENTINEL", "SET", MASTER_NAME, "down-after-milliseconds", millis);
  }

  private boolean isTilted() {
    return sentinel.text("INFO", "sentinel").contains("sentinel_tilt:1");
  }

  private void awaitSwitchTo(RedisProcess next) {
    Poll.until("the replica is master", () -> hasSwitchedTo(next));
  }

  private boolean hasSwitchedTo(RedisProcess next) {
    return sentinel.text("SENTINEL", "MASTER", MASTER_NAME).contains("\nport\n" + next.port());
  }

  @Override
  public void close() {
    sentinel.close();
    second.close();
    first.close();
  }
}
