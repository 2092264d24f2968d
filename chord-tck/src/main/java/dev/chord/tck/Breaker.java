package dev.chord.tck;

import java.util.concurrent.CompletableFuture;

/**
 * Stalls and cuts the way between a store and its back end. {@link TcpProxy} does so for any server
 * on loopback. The kit calls it from one thread, while the store works on others.
 */
public interface Breaker {

  /**
   * Lets the back end's replies to so many more requests through, and holds back all later ones
   * until {@link #resume}. Requests still reach the back end, which carries them out.
   *
   * @return completes when the first reply is held back
   */
  CompletableFuture<Void> stallAfter(int replies);

  /** Breaks every open connection, and loses the replies that are held. New connections work. */
  void cut();

  /** Ends any stall, and delivers the replies that are held. */
  void resume();
}
