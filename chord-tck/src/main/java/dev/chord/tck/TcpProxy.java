package dev.chord.tck;

import dev.chord.internal.proxy.FaultProxy;
import java.util.concurrent.CompletableFuture;

/**
 * A {@link Breaker} that stands between a store and its server on loopback. It listens on 127.0.0.1
 * and connects to no other address. Thread-safe.
 */
public final class TcpProxy implements Breaker, AutoCloseable {
  private final FaultProxy proxy;

  private TcpProxy(FaultProxy proxy) {
    this.proxy = proxy;
  }

  /** Starts a proxy for the server on this loopback port. */
  public static TcpProxy to(int targetPort) {
    return new TcpProxy(FaultProxy.to(targetPort));
  }

  /** Returns the loopback port that clients connect to. */
  public int port() {
    return proxy.port();
  }

  @Override
  public CompletableFuture<Void> stallAfter(int replies) {
    return proxy.stallAfter(replies);
  }

  @Override
  public void cut() {
    proxy.cut();
  }

  @Override
  public void resume() {
    proxy.resume();
  }

  /** Stops listening, and closes every connection. */
  @Override
  public void close() {
    proxy.close();
  }
}
