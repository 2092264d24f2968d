package dev.chord.store.redis;

import static dev.chord.store.redis.Audience.increment;
import static dev.chord.store.redis.Audience.patient;
import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.creation;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.testbed.RedisProcess;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** With {@code replicas=1}, nothing succeeds on a state that only the master has. */
class DurabilityTest {
  @AutoClose private static final RedisProcess master = RedisProcess.start();
  @AutoClose private static final RedisProcess replica = master.startReplica();
  @AutoClose private static final Store other = open(master.uri());

  private static String waiting(String uri, int millis) {
    return uri + "?replicas=1&replicaTimeoutMillis=" + millis;
  }

  private static void whileTheReplicaLags(Runnable action) {
    replica.call("CLIENT", "PAUSE", 50_000, "WRITE");
    try {
      action.run();
    } finally {
      replica.call("CLIENT", "UNPAUSE");
    }
  }

  @Test
  void whatAnotherConnectionWroteOrDeletedIsDurableOnlyOnceTheReplicaHasIt() {
    try (Store hasty = open(waiting(master.uri(), 50));
        Store store = open(waiting(master.uri(), 50_000))) {
      Mark deleted = begin(store, "deleted");
      Write.Replace created = creation("created");
      whileTheReplicaLags(
          () -> {
            other.commitEach(List.of(created, new Write.Delete("deleted", deleted)), ample());
            for (String id : List.of("created", "deleted")) {
              marks(hasty, id);
              assertThatThrownBy(() -> hasty.awaitDurable(List.of(id), ample()))
                  .isInstanceOf(OutcomeUnknownException.class)
                  .hasMessageContaining("only 0 of 1 replicas");
            }
          });

      store.awaitDurable(List.of("created", "deleted"), ample());

      assertThat(replica.call("LLEN", "chord:default:created")).isEqualTo(2L);
      assertThat(replica.call("EXISTS", "chord:default:deleted")).isEqualTo(0L);
      assertThat(marks(store, "created")).containsExactly(created.entry().mark());
    }
  }

  @Test
  void aRepeatedWriteOrDeleteStaysUnknownUntilTheReplicaHasIt() {
    try (Chord hasty = patient(waiting(master.uri(), 50));
        Chord chord = patient(waiting(master.uri(), 50_000))) {
      chord.contexts().setAll(Map.of("order", Map.of("paid", false), "cart", Map.of()));
      Map<String, ?> paid = Map.of("paid", true);
      whileTheReplicaLags(
          () -> {
            for (Runnable write :
                List.<Runnable>of(
                    () -> hasty.set("order", paid),
                    () -> hasty.set("order", paid),
                    () -> hasty.contexts().setAll(Map.of("order", paid)),
                    () -> hasty.delete("cart"),
                    () -> hasty.delete("cart"))) {
              assertThatThrownBy(write::run).isInstanceOf(OutcomeUnknownException.class);
            }
          });

      assertThat(chord.set("order", paid).context().version()).isEqualTo(2);
      assertThat(chord.delete("cart")).isFalse();
      assertThat(replica.call("LLEN", "chord:default:order")).isEqualTo(4L);
      assertThat(replica.call("EXISTS", "chord:default:cart")).isEqualTo(0L);
    }
  }

  @Test
  void aWriteWhoseReplyIsLostSucceedsOnlyIfTheReplicaHasIt() {
    try (FaultProxy proxy = FaultProxy.to(master.port());
        Chord chord = patient(waiting(uri(proxy), 50_000));
        Chord hasty = patient(waiting(uri(proxy), 50))) {
      chord.set("counter", Map.of("n", 0));
      CompletableFuture<Void> dropped = proxy.dropNextReply();
      assertThat(increment(chord, "counter").context().data()).isEqualTo(Map.of("n", 1));
      dropped.join();
      assertThat(replica.call("LLEN", "chord:default:counter")).isEqualTo(4L);

      whileTheReplicaLags(
          () -> {
            // This opens its connections, so that the reply that is dropped is that of a write.
            assertThatThrownBy(() -> increment(hasty, "counter"))
                .isInstanceOf(OutcomeUnknownException.class);
            hasty.get("counter");
            CompletableFuture<Void> droppedToo = proxy.dropNextReply();
            assertThatThrownBy(() -> increment(hasty, "counter"))
                .isInstanceOf(OutcomeUnknownException.class)
                .hasMessageContaining("only 0 of 1 replicas");
            droppedToo.join();
          });
      assertThat(chord.get("counter").orElseThrow().data()).isEqualTo(Map.of("n", 3));
    }
  }

  @Test
  void confirmingWritesButChangesNothingAndNeedsNoMemoryAndNoFurtherPermission() {
    String rules = "ACL SETUSER app on >pw " + AccessTest.RULES + " +wait";
    master.call((Object[]) rules.split(" "));
    String uri = waiting(master.uri().replace("//", "//app:pw@"), 50_000) + "&namespace=app";
    try (Store store = open(uri)) {
      Mark head = begin(store, "x");
      master.call("CONFIG", "RESETSTAT");
      master.call("CONFIG", "SET", "maxmemory", 1);
      try {
        store.awaitDurable(List.of("x"), ample());
        store.awaitDurable(List.of("absent"), ample());
      } finally {
        master.call("CONFIG", "SET", "maxmemory", 0);
      }

      assertThat(calls(master, "rpush")).as("from Redis 7.2, WAIT needs a write").isEqualTo(2);
      assertThat(calls(master, "publish")).isZero();
      assertThat(ids(store, "")).containsExactly("x");
      assertThat(marks(store, "x")).containsExactly(head);
    }
  }

  @Test
  void withoutReplicasThereIsNothingToWaitFor() {
    master.call("CONFIG", "RESETSTAT");
    other.awaitDurable(List.of("x"), ample());
    assertThat(calls(master, "evalsha")).isZero();
  }

  @Test
  void aSuccessorDoesNotVouchForWhatTheOldMasterShowed() {
    try (RedisProcess lonely = RedisProcess.start();
        Store direct = open(lonely.uri());
        FaultProxy address = FaultProxy.to(lonely.port());
        Store store = open(waiting(uri(address), 50_000))) {
      begin(direct, "lost");
      assertThat(marks(store, "lost")).hasSize(1);

      address.redirect(master.port());

      assertThatThrownBy(() -> store.awaitDurable(List.of("lost"), ample()))
          .isInstanceOf(OutcomeUnknownException.class)
          .hasMessageContaining("replaced");
      assertThat(marks(store, "lost")).isEmpty();
      store.awaitDurable(List.of("lost"), ample());
    }
  }
}
