package dev.chord.store.redis;

import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.creations;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.open;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.api.StoreException;
import dev.chord.spi.Store;
import dev.chord.store.redis.Logs.Heard;
import dev.chord.testbed.RedisServer;
import io.netty.util.internal.InternalThreadLocalMap;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Living with the application's Lettuce and Netty. */
class LibraryTest {
  @ParameterizedTest
  @ValueSource(strings = {"5.3.7.RELEASE", "6.2.7.RELEASE", "6.3.1.RELEASE"})
  void anOldLettuceIsNamed(String version) {
    assertThatThrownBy(() -> SupportedLettuce.check(version))
        .isInstanceOf(StoreException.class)
        .hasMessageContainingAll("io.lettuce:lettuce-core", version, "6.3.2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"6.3.2.RELEASE", "6.10.0.RELEASE", "7.0.0.BETA1", "10.0.0"})
  void aNewerOnePasses(String version) {
    assertThat(catchThrowable(() -> SupportedLettuce.check(version))).isNull();
  }

  /** Such a thread-local would keep the application's class loader alive. */
  @Test
  void nettyLeavesNothingOnTheCallersThread() {
    try (RedisServer redis = RedisServer.start()) {
      Runnable use =
          () -> {
            try (Store store = open(redis.uri())) {
              store.listen(new Heard(), ample());
              store.commitEach(creations("x", 3), ample());
              redis.call("CLIENT", "KILL", "TYPE", "normal");
              assertThat(ids(store, "")).hasSize(3);
            }
            assertThat(InternalThreadLocalMap.getIfSet()).isNull();
          };
      CompletableFuture.runAsync(use, task -> new Thread(task).start()).join();
    }
  }
}
