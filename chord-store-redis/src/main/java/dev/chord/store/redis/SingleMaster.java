package dev.chord.store.redis;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandType;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One master with all keys: at a fixed address, or wherever the Sentinels say at each connect. */
final class SingleMaster implements Topology, KeyScan.Pass {
  private final Node master;
  private final @Nullable Sentinels sentinels;

  /** Creates the topology of a server, or of Sentinels that only Lettuce knows. */
  SingleMaster(Connector connector, Settings settings) {
    this(connector, null, settings);
  }

  /** Creates the topology that leaves a master as soon as a Sentinel names its successor. */
  SingleMaster(Sentinels sentinels, Settings settings) {
    this(sentinels.master(), sentinels, settings);
  }

  private SingleMaster(Connector connector, @Nullable Sentinels sentinels, Settings settings) {
    master = new Node(connector, settings, true, new OneTimeWarning());
    this.sentinels = sentinels;
  }

  @Override
  public Node ownerOf(int slot) {
    return master;
  }

  @Override
  public Node any() {
    return master;
  }

  @Override
  public int slot(byte[] key) {
    return 0;
  }

  @Override
  public void watchForFailover(Runnable action) {
    if (sentinels != null) {
      sentinels.start(
          () -> {
            master.disconnect();
            action.run();
          });
    }
  }

  @Override
  public void connect(Dispatcher dispatcher, Deadline deadline) {
    Call ping = dispatcher.runOnce(master, deadline, CommandType.PING);
    // A server that cannot save refuses PING as it does writes, but it serves reads.
    if (!ping.wasRefusedWith("MISCONF")) {
      ping.answer();
    }
  }

  @Override
  public List<KeyScan.Pass> passes(Dispatcher dispatcher, Deadline deadline) {
    requireAllKeys(dispatcher, deadline);
    return List.of(this);
  }

  @Override
  public Node node() {
    return master;
  }

  @Override
  public boolean covers(byte[] key) {
    return true;
  }

  @Override
  public List<KeyScan.Pass> followUps(Dispatcher dispatcher, Deadline deadline) {
    requireAllKeys(dispatcher, deadline);
    return List.of();
  }

  /** A cluster node refuses the keys of other shards, but its {@code SCAN} just leaves them out. */
  private void requireAllKeys(Dispatcher dispatcher, Deadline deadline) {
    if (!dispatcher.retry(() -> master.link(false, deadline), deadline).info().isClusterNode()) {
      return;
    }
    Call call = dispatcher.run(Call.query(master, CommandType.CLUSTER, "NODES"), deadline);
    try {
      if (ClusterView.parse(call.answer().text(0), new Address("", 0), false).isOnlyShard()) {
        return;
      }
    } catch (StoreUnavailableException e) {
      throw e;
    } catch (StoreException forbidden) {
      // There is no telling, then, whether a listing would be whole.
    }
    throw Failures.ofClusterNode(master.name());
  }

  @Override
  public CompletableFuture<Void> close() {
    if (sentinels != null) {
      sentinels.close();
    }
    return master.close();
  }
}
