package dev.chord.store.redis;

import static dev.chord.store.redis.Audience.increment;
import static dev.chord.store.redis.Audience.patient;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.Revision;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.api.Sync;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.testbed.RedisProcess;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What an application sees when one Redis server, or the way to it, fails. */
class RecoveryTest {
  @AutoClose private static final RedisProcess redis = RedisProcess.start();
  @AutoClose private static final FaultProxy proxy = FaultProxy.to(redis.port());
  @AutoClose private static final Chord direct = patient(redis.uri());
  @AutoClose private final Chord chord = patient(uri(proxy));

  @BeforeEach
  void createCounter() {
    redis.call("FLUSHALL");
    chord.set("c", Map.of("n", 0));
  }

  private static Chord hasty(String uri) {
    return Chord.builder().store(uri).timeout(Duration.ofSeconds(1)).build();
  }

  private static Map<String, Object> stored(String id) {
    return direct.get(id).orElseThrow().data();
  }

  @Test
  void aWriteWhoseReplyIsDroppedIsAppliedOnce() {
    // Enough writes for some to be snapshots.
    for (int n = 1; n <= 60; n++) {
      CompletableFuture<Void> dropped = proxy.dropNextReply();

      assertThat(increment(chord, "c").context().version()).isEqualTo(n + 1);
      dropped.join();
      assertThat(stored("c")).isEqualTo(Map.of("n", n));
    }
  }

  @Test
  void aWriteWhoseReplyIsDroppedIsRecognisedUnderLaterWrites() {
    CompletableFuture<Void> dropped = proxy.dropNextReplyThenRefuse();
    CompletableFuture<Long> version =
        CompletableFuture.supplyAsync(() -> increment(chord, "c").context().version());
    dropped.join();
    for (int i = 0; i < 300; i++) {
      increment(direct, "c");
    }
    proxy.resume();

    assertThat(version.join()).isEqualTo(2);
    assertThat(stored("c")).isEqualTo(Map.of("n", 301));
  }

  @Test
  void aTransactionWhoseReplyIsDroppedIsAppliedOnce() {
    chord.set("d", Map.of("n", 0));
    CompletableFuture<CompletableFuture<Void>> dropped = new CompletableFuture<>();

    chord.transaction(
        List.of("c", "d"),
        transaction -> {
          transaction.write("c", Edit.increment("/n", -5));
          transaction.write("d", Edit.increment("/n", 5));
          return dropped.isDone() || dropped.complete(proxy.dropNextReply());
        });

    dropped.join().join();
    assertThat(stored("c")).isEqualTo(Map.of("n", -5));
    assertThat(stored("d")).isEqualTo(Map.of("n", 5));
  }

  @Test
  void aWriteThatCannotBeSettledSaysSo() {
    try (Chord hasty = hasty(uri(proxy))) {
      await().ignoreExceptions().until(() -> hasty.get("c").isPresent());
      CompletableFuture<Void> dropped = proxy.dropNextReplyThenRefuse();

      assertThatThrownBy(() -> increment(hasty, "c")).isInstanceOf(OutcomeUnknownException.class);
      dropped.join();
    } finally {
      proxy.resume();
    }
    assertThat(stored("c")).isEqualTo(Map.of("n", 1));
  }

  @Test
  void workGoesOnAfterAScriptFlushAndARestart() {
    try (Audience audience = new Audience(redis.uri(), "c")) {
      redis.call("SCRIPT", "FLUSH");
      increment(chord, "c");
      audience.assertConvergesOn(Map.of("n", 1));

      redis.call("SAVE");
      redis.restart();
      increment(chord, "c");
      audience.assertConvergesOn(Map.of("n", 2));
    }
  }

  @Test
  void clientsConvergeAfterARollbackReachesTheSameVersionWithOtherData() {
    try (Audience audience = new Audience(redis.uri(), "c")) {
      redis.call("SAVE");
      Revision lost = chord.update("c", Map.of("lost", true)).context().revision();
      audience.assertConvergesOn(Map.of("n", 0, "lost", true));

      redis.restart();
      Revision same = direct.update("c", Map.of("kept", true)).context().revision();

      assertThat(same.version()).isEqualTo(lost.version());
      audience.assertConvergesOn(Map.of("n", 0, "kept", true));
      increment(chord, "c");
      assertThat(chord.sync("c", lost)).isInstanceOf(Sync.Full.class);
      audience.assertConvergesOn(Map.of("n", 1, "kept", true));
    }
  }

  @Test
  void aSubscriberThatWasCutOffReachesTheHeadWithNoFurtherWrite() {
    try (Audience audience = new Audience(uri(proxy), "c")) {
      increment(direct, "c");
      audience.assertConvergesOn(Map.of("n", 1));

      proxy.refuse();
      await().until(() -> redis.text("PUBSUB", "CHANNELS").isEmpty());
      increment(direct, "c");
      increment(direct, "c");
      long writes = calls(redis, "rpush");
      proxy.resume();

      audience.assertConvergesOn(Map.of("n", 3));
      assertThat(calls(redis, "rpush")).isEqualTo(writes);
    }
  }

  @Test
  void whileRedisIsDownCallsFailClearlyAndNothingIsWrittenLater() {
    redis.call("ACL", "SETUSER", "app", "on", ">s3cr3t", "~*", "&*", "+@all");
    try (Chord hasty = hasty(uri(proxy).replace("//", "//app:s3cr3t@"))) {
      proxy.refuse();
      assertThatThrownBy(() -> hasty.get("c")).isInstanceOf(StoreUnavailableException.class);
      assertThatThrownBy(() -> hasty.set("new", Map.of()))
          .isInstanceOf(StoreUnavailableException.class)
          .hasMessageContaining("Redis at 127.0.0.1:" + proxy.port())
          .hasMessageNotContaining("s3cr3t");

      proxy.resume();
      await().ignoreExceptions().until(() -> hasty.exists("c"));
      assertThat(direct.exists("new")).isFalse();
    } finally {
      proxy.resume();
    }
    AccessTest.assertRefused(
        catchThrowable(() -> Chord.open(redis.uri().replace("//", "//app:not-s3cr3t@"))),
        "Authentication failed");
  }

  @Test
  void whileRedisIsFullWritesFailClearlyAndDeletesMakeRoom() {
    chord.contexts().setAll(Map.of("d", Map.of(), "e", Map.of()));
    redis.call("CONFIG", "SET", "maxmemory", 1);
    try {
      assertThatThrownBy(() -> increment(chord, "c"))
          .isExactlyInstanceOf(StoreException.class)
          .hasMessageContaining("out of memory");
      assertThat(chord.get("c").orElseThrow().data()).isEqualTo(Map.of("n", 0));
      assertThatThrownBy(
              () -> chord.contexts().setAll(Map.of("d", Map.of("n", 1), "new", Map.of())))
          .isExactlyInstanceOf(StoreException.class)
          .hasMessageContaining("out of memory");
      assertThat(chord.delete("c")).isTrue();
      chord.transaction(List.of("d", "e"), both -> both.delete("d") && both.delete("e"));
      assertThat(redis.call("DBSIZE")).isEqualTo(0L);
    } finally {
      redis.call("CONFIG", "SET", "maxmemory", 0);
    }
    assertThat(chord.set("c", Map.of()).context().version()).isOne();
  }
}
