package dev.chord.store.redis;

import static dev.chord.store.redis.Audience.increment;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.creation;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Deadline;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.testbed.RedisServer;
import io.lettuce.core.RedisClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A NAT or firewall forgets a connection, and tells neither end. */
class SilentDropTest {
  @AutoClose private static final RedisServer redis = RedisServer.start();
  @AutoClose private final FaultProxy nat = FaultProxy.to(redis.port());

  @Test
  void theNextGetSucceedsWithTheDefaultTimeouts() {
    try (Chord chord = Chord.open(uri(nat))) {
      chord.set("c", Map.of("n", 1));
      nat.forgetConnections();

      assertThat(chord.get("c").orElseThrow().data()).isEqualTo(Map.of("n", 1));
      assertThat(increment(chord, "c").context().data()).isEqualTo(Map.of("n", 2));
    }
  }

  @Test
  void aListingSucceedsOnTheCallersClientAndClosingEndsBothConnections() {
    try (RedisClient client = RedisClient.create(uri(nat))) {
      try (Store store = RedisStore.using(client).namespace("listed").open()) {
        begin(store, "x");
        nat.forgetConnections();

        assertThat(ids(store, "")).containsExactly("x");
      }
      await().until(() -> nat.connections() == 0);
    }
  }

  @Test
  void aWriteIsNotSentIntoAConnectionThatWasIdle() throws InterruptedException {
    try (Store store = open(uri(nat) + "?connectionTimeoutMillis=200")) {
      nat.forgetConnections();
      Thread.sleep(10 * 200 + 1);

      assertThat(store.commit(creation("idle"), Deadline.after(Duration.ofSeconds(20))))
          .isEqualTo(Outcome.DONE);
    }
  }

  @Test
  void aReadThatIsOnlySlowIsRepeatedOnceAndCostsNoWriteItsReply() {
    try (Store store = open(uri(nat))) {
      Mark head = begin(store, "slow");
      nat.resetCounts();
      // It holds up scripts, and lets a new connection be greeted.
      redis.call("CLIENT", "PAUSE", 50_000, "WRITE");
      CompletableFuture<Mark> write = CompletableFuture.supplyAsync(() -> begin(store, "beside"));
      await().until(() -> nat.bytesToServer() > 0);
      CompletableFuture<List<Mark>> read =
          CompletableFuture.supplyAsync(
              () -> marks(store, "slow"), task -> new Thread(task).start());
      await().until(() -> redis.text("INFO", "clients").contains("blocked_clients:2"));

      redis.call("CLIENT", "UNPAUSE");

      assertThat(read.join()).containsExactly(head);
      assertThat(marks(store, "beside")).containsExactly(write.join());
    }
  }
}
