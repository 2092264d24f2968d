package dev.chord.store.redis;

import dev.chord.spi.Deadline;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Knows which server has which key. Thread-safe; only methods with a deadline block. */
interface Topology {

  /** Returns the node that is believed to have the key. */
  default Node owner(byte[] key) {
    return ownerOf(slot(key));
  }

  /** Returns the node that is believed to have the slot. */
  Node ownerOf(int slot);

  /** Returns some node; if there are several, another one each time. */
  Node any();

  /** Returns the key's slot. The keys of one slot share a master, and one script may touch them. */
  int slot(byte[] key);

  /**
   * Returns the node that an error redirects to, or null if it is no redirect to follow.
   *
   * @param link the link to {@code from} on which the error came
   */
  default @Nullable Node redirect(String error, Node from, Link link, Deadline deadline) {
    return null;
  }

  /** Finds out in the background whether another node has taken over from one that fails. */
  default void refreshSoon() {}

  /** Starts to run an action, on any thread, whenever the one master has been replaced. */
  default void watchForFailover(Runnable action) {}

  /** Makes one attempt to reach the servers, and throws if it fails. */
  void connect(Dispatcher dispatcher, Deadline deadline);

  /** Returns the passes with which a scan begins. */
  List<KeyScan.Pass> passes(Dispatcher dispatcher, Deadline deadline);

  /** Closes all connections, and returns what completes when they have ended. */
  CompletableFuture<Void> close();
}
