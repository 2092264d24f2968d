package dev.chord.store.redis;

import dev.chord.spi.Store;
import dev.chord.tck.StoreContract;
import dev.chord.testbed.RedisCluster;
import org.junit.jupiter.api.AutoClose;

class ClusterContractTest extends StoreContract {
  @AutoClose private static final RedisCluster redis = RedisCluster.start();

  @Override
  protected Store open(String namespace) {
    return Logs.open(redis.uri() + "?namespace=" + namespace);
  }
}
