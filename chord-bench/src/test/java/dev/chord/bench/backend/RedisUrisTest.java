package dev.chord.bench.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.bench.baseline.Shelves;
import dev.chord.spi.StoreUri;
import dev.chord.store.redis.RedisStoreProvider;
import dev.chord.testbed.RedisProcess;
import org.junit.jupiter.api.Test;

class RedisUrisTest {

  @Test
  void everySchemeOfTheStoreHasAKindAndABaseline() {
    for (String scheme : new RedisStoreProvider().schemes()) {
      String uri = scheme + "://host";
      assertThat(BuiltIn.values())
          .filteredOn(kind -> kind.isKindOf(uri))
          .as(uri)
          .containsExactly(scheme.endsWith("cluster") ? BuiltIn.REDIS_CLUSTER : BuiltIn.REDIS);
      assertThat(Shelves.existFor(StoreUri.parse(uri))).as(uri).isTrue();
    }
  }

  @Test
  void theBaselineFindsTheSameMasterAndDatabaseAsChord() {
    try (RedisProcess master = RedisProcess.start();
        RedisProcess sentinel =
            RedisProcess.startSentinel("sentinel monitor main 127.0.0.1 " + master.port() + " 1");
        Backend backend =
            Backend.acquire(
                "valkey-sentinel://127.0.0.1:" + sentinel.port() + "?db=3&namespace=app#main")) {
      backend.counter("one").increment();

      assertThat(master.text("INFO", "keyspace")).contains("db3:keys=1").doesNotContain("db0");
    }
  }
}
