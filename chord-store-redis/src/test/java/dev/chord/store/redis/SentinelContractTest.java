package dev.chord.store.redis;

import dev.chord.spi.Store;
import dev.chord.tck.StoreContract;
import dev.chord.testbed.RedisSentinel;
import org.junit.jupiter.api.AutoClose;

class SentinelContractTest extends StoreContract {
  @AutoClose private static final RedisSentinel redis = RedisSentinel.start();

  @Override
  protected Store open(String namespace) {
    return Logs.open(redis.uri() + "&namespace=" + namespace);
  }
}
