package dev.chord.store.redis;

import dev.chord.spi.Store;
import dev.chord.tck.Breaker;
import dev.chord.tck.StoreContract;
import dev.chord.tck.TcpProxy;
import dev.chord.testbed.RedisServer;
import org.junit.jupiter.api.AutoClose;

class StandaloneContractTest extends StoreContract {
  @AutoClose private static final RedisServer redis = RedisServer.start();
  @AutoClose private static final TcpProxy proxy = TcpProxy.to(redis.port());

  @Override
  protected Store open(String namespace) {
    return Logs.open(redis.uri() + "?namespace=" + namespace);
  }

  @Override
  protected Breaker breaker() {
    return proxy;
  }

  @Override
  protected Store openBreakable(String namespace) {
    return Logs.open(Logs.uri(proxy.port()) + "?namespace=" + namespace);
  }
}
