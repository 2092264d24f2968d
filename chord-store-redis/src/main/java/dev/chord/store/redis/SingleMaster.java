package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One master with all keys: at a fixed address, or wherever the Sentinels say at each connect. */
final class SingleMaster implements Topology, KeyScan.Pass {
  private static final byte[] SWITCHES = "+switch-master".getBytes(UTF_8);

  private final Node master;
  private final @Nullable Subscriber failovers;
  private volatile Runnable resubscribe = () -> {};

  /** Creates the topology of a server, or of Sentinels that only Lettuce knows. */
  SingleMaster(Connector connector, Duration patience) {
    master = new Node(connector, patience, true);
    failovers = null;
  }

  /**
   * Creates the topology that leaves a master as soon as a Sentinel announces its successor. The
   * old one may go on accepting writes for seconds, and loses them all.
   */
  SingleMaster(
      Connector connector, String masterName, List<Connector> sentinels, Duration patience) {
    master = new Node(connector, patience, true);
    Subscriber.Listener listener =
        new Subscriber.Listener() {
          @Override
          public void message(byte[] message) {
            if (new String(message, UTF_8).startsWith(masterName + " ")) {
              askAgain();
            }
          }

          @Override
          public void resubscribed() {
            askAgain();
          }
        };
    Subscriber.Servers inTurn = failures -> sentinels.get(failures % sentinels.size());
    failovers = new Subscriber(inTurn, SWITCHES, listener, patience);
  }

  private void askAgain() {
    master.disconnect();
    resubscribe.run();
  }

  @Override
  public Node owner(byte[] key) {
    return master;
  }

  @Override
  public Node any() {
    return master;
  }

  @Override
  public @Nullable Node follow(String error, Node from) {
    return null;
  }

  @Override
  public void suspect() {}

  @Override
  public boolean together(byte[] key, byte[] other) {
    return true;
  }

  @Override
  public void open(Dispatcher dispatcher, Runnable resubscribe, Deadline deadline) {
    this.resubscribe = resubscribe;
    if (failovers != null) {
      failovers.start();
    }
    dispatcher.run(Call.query(master, CommandType.PING), deadline).answer();
  }

  @Override
  public List<KeyScan.Pass> passes(Dispatcher dispatcher, Deadline deadline) {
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
  public List<KeyScan.Pass> sequels(Dispatcher dispatcher, Deadline deadline) {
    return List.of();
  }

  @Override
  public CompletableFuture<Void> close() {
    if (failovers != null) {
      failovers.close();
    }
    return master.close();
  }
}
