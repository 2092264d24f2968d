package dev.chord.store.redis;

import dev.chord.spi.Store;
import dev.chord.tck.StoreContract;
import dev.chord.testbed.RedisServer;
import org.junit.jupiter.api.AutoClose;

class StandaloneContractTest extends StoreContract {
  @AutoClose private static final RedisServer redis = RedisServer.start();

  @Override
  protected Store open(String namespace) {
    return Logs.open(redis.uri() + "?namespace=" + namespace);
  }
}
