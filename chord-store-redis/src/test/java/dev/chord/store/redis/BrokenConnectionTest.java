package dev.chord.store.redis;

import static dev.chord.store.redis.Logs.PATIENCE;
import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.brief;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.creations;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.next;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Deadline;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.store.redis.Logs.Heard;
import dev.chord.testbed.RedisServer;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** The guarantees hold on our client, and on a caller's that resends and queues without bound. */
class BrokenConnectionTest {
  @AutoClose private static final RedisServer redis = RedisServer.start();

  @Nested
  class OnItsOwnClient extends Cases {
    @Override
    Store connect(Duration connectionTimeout) {
      return open(uri(proxy) + "?connectionTimeoutMillis=" + connectionTimeout.toMillis());
    }
  }

  @Nested
  class OnTheCallersClient extends Cases {
    @AutoClose private final RedisClient client = RedisClient.create(uri(proxy));

    @Override
    Store connect(Duration connectionTimeout) {
      return RedisStore.using(client).connectionTimeout(connectionTimeout).open();
    }

    @Test
    void closingTheStoreClosesItsConnectionsAndLeavesTheClient() {
      store.listen(new Heard(), ample());
      store.close();

      await().until(() -> proxy.connections() == 0);
      assertThat(client.connect().sync().ping()).isEqualTo("PONG");
    }

    @Test
    void aBulkCallMayExceedTheClientsQueue() {
      client.setOptions(ClientOptions.builder().requestQueueSize(50).build());
      try (Store bounded = RedisStore.using(client).namespace("bounded").open()) {
        assertThat(bounded.commitEach(creations("x", 200), ample())).containsOnly(Outcome.DONE);
        assertThat(ids(bounded, "")).hasSize(200);
      }
    }
  }

  abstract static class Cases {
    @AutoClose Store store;
    @AutoClose final FaultProxy proxy = FaultProxy.to(redis.port());
    Mark head;

    abstract Store connect(Duration connectionTimeout);

    @BeforeEach
    void createOneLog() {
      redis.call("FLUSHALL");
      store = connect(PATIENCE);
      head = begin(store, "x");
      redis.call("CONFIG", "RESETSTAT");
    }

    /** Only for the tests of silence: in any other, a stall would break a connection too many. */
    private void giveUpOnSilenceSoon() {
      store.close();
      store = connect(Duration.ofMillis(500));
    }

    @Test
    void aCommitWhoseReplyIsLostIsUnknownAndIsNotSentAgain() {
      Write.Append write = next("x", head);
      CompletableFuture<Void> dropped = proxy.dropNextReply();

      assertThat(store.commit(write, ample())).isInstanceOf(Outcome.Unknown.class);

      dropped.join();
      assertThat(marks(store, "x")).containsExactly(head, write.entry().mark());
      assertThat(calls(redis, "evalsha")).as("the commit and the read").isEqualTo(2);
    }

    @Test
    void aReadWhoseReplyIsLostIsRepeated() {
      CompletableFuture<Void> dropped = proxy.dropNextReply();

      assertThat(marks(store, "x")).containsExactly(head);
      dropped.join();
    }

    @Test
    void aCommitDuringAnOutageFailsForGoodAndIsNotKept() {
      proxy.refuse();
      // Until the store has noticed, a commit would go to the old connection and be in doubt.
      await()
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> store.read("x", null, brief()))
                      .isInstanceOf(StoreUnavailableException.class)
                      .hasMessageContaining("Cannot connect"));

      WeakReference<byte[]> bytes = failedCommit();
      await()
          .until(
              () -> {
                System.gc();
                return bytes.refersTo(null);
              });

      proxy.resume();
      assertThat(marks(store, "x")).containsExactly(head);
    }

    private WeakReference<byte[]> failedCommit() {
      Write.Append write = next("x", head);
      assertThatThrownBy(() -> store.commit(write, brief()))
          .isInstanceOf(StoreUnavailableException.class)
          .hasMessageContaining("Redis");
      return new WeakReference<>(write.entry().bytes());
    }

    @Test
    void aConnectionThatFallsSilentIsGivenUp() {
      giveUpOnSilenceSoon();
      proxy.blackHole();
      Deadline pastTheConnectionTimeout = Deadline.after(Duration.ofSeconds(1));
      assertThat(store.commit(next("x", head), pastTheConnectionTimeout))
          .isInstanceOf(Outcome.Unknown.class);

      assertThatThrownBy(() -> store.commit(next("x", head), brief()))
          .as("nothing more is queued on it")
          .isInstanceOf(StoreUnavailableException.class);

      proxy.resume();
      assertThat(marks(store, "x")).containsExactly(head);
    }

    @Test
    void anInterruptedOrLateCallerSendsNothing() {
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> store.commit(next("x", head), ample()))
          .isInstanceOf(StoreUnavailableException.class)
          .hasMessageContaining("Interrupted");
      assertThat(Thread.interrupted()).isTrue();
      assertThatThrownBy(() -> store.commit(next("x", head), Deadline.after(Duration.ZERO)))
          .isInstanceOf(StoreUnavailableException.class);

      assertThat(marks(store, "x")).containsExactly(head);
    }

    @Test
    void aListenerHearsThatItMissedHintsAndThenHearsAgain() throws Exception {
      Heard heard = new Heard();
      AutoCloseable listening = store.listen(heard, ample());

      proxy.cut();
      await().until(() -> heard.misses.get() > 0);
      assertThat(marks(store, "x")).containsExactly(head);
      begin(store, "y");

      await().untilAsserted(() -> assertThat(heard.ids).containsExactly("y"));
      listening.close();
      await().until(() -> proxy.connections() == 1);
    }

    @Test
    void aListenerLeavesAConnectionThatFallsSilent() {
      giveUpOnSilenceSoon();
      Heard heard = new Heard();
      store.listen(heard, ample());

      proxy.blackHole();
      await().until(() -> redis.text("PUBSUB", "CHANNELS").isEmpty());
      proxy.resume();

      await().until(() -> heard.misses.get() > 0);
    }
  }
}
