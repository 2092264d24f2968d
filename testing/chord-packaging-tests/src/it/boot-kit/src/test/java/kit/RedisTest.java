package kit;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.store.redis.RedisStoreProvider;
import dev.chord.tck.StoreContract;
import dev.chord.testbed.RedisProcess;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

class RedisTest extends StoreContract {
  private static RedisProcess redis;

  @BeforeAll
  static void start() {
    redis = RedisProcess.start();
  }

  @AfterAll
  static void stop() {
    redis.close();
  }

  @Override
  protected Store open(String namespace) {
    StoreUri uri = StoreUri.parse(redis.uri() + "?namespace=" + namespace);
    return new RedisStoreProvider().open(uri, Deadline.after(Duration.ofMinutes(1)));
  }
}
