package dev.chord.store.redis;

import dev.chord.spi.Deadline;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Knows which server has which key. Thread-safe; only methods with a deadline block. */
interface Topology {

  /** Returns the node that is believed to have the key. */
  Node owner(byte[] key);

  /** Returns some node; if there are several, another one each time. */
  Node any();

  /** Returns the node that an error redirects to, or null if it is no redirect to follow. */
  @Nullable Node follow(String error, Node from);

  /** Hears that a node failed a call, which may mean that another has taken over. */
  void suspect();

  /** Returns whether one script may touch both keys. */
  boolean together(byte[] key, byte[] other);

  /**
   * Reaches the servers for the first time, or throws why that cannot be done.
   *
   * @param resubscribe run, on any thread, when subscriptions may be on a server that is left
   *     behind
   */
  void open(Dispatcher dispatcher, Runnable resubscribe, Deadline deadline);

  /** Returns the passes with which a scan begins. */
  List<KeyScan.Pass> passes(Dispatcher dispatcher, Deadline deadline);

  /** Closes all connections, and returns what completes when they have ended. */
  CompletableFuture<Void> close();
}
