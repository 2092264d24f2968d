package dev.chord.store.redis;

import static dev.chord.store.redis.AccessTest.assertRefused;
import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.append;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.brief;
import static dev.chord.store.redis.Logs.creation;
import static dev.chord.store.redis.Logs.creations;
import static dev.chord.store.redis.Logs.entry;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.next;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.replace;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.spi.Write;
import dev.chord.store.redis.Logs.Heard;
import dev.chord.testbed.RedisProcess;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A server that is full, restarts, or lacks its replicas. */
class ServerTroubleTest {
  @AutoClose private final RedisProcess redis = RedisProcess.start();
  @AutoClose private final Store store = open(redis.uri());

  @Test
  void aFullServerRefusesEveryWriteButDeletes() {
    Mark a = begin(store, "a");
    Mark b = begin(store, "b");
    redis.call("CONFIG", "SET", "maxmemory", 1);

    for (List<Write> writes :
        List.<List<Write>>of(
            List.of(creation("new")),
            List.of(next("a", a)),
            List.of(new Write.Replace("a", a, entry(2, 2000))),
            List.of(new Write.Replace("a", a, entry(2, 1)), next("b", b)),
            List.of(next("a", a), next("b", b)))) {
      assertThatThrownBy(() -> store.commitAtomically(writes, ample()))
          .isExactlyInstanceOf(StoreException.class)
          .hasMessageContaining("out of memory");
    }
    redis.call("SCRIPT", "FLUSH");
    assertThat(marks(store, "a")).containsExactly(a);
    assertThat(store.commit(new Write.Delete("b", b), ample())).isEqualTo(Outcome.DONE);
    assertThat(ids(store, "")).containsExactly("a");
  }

  @Test
  void aScanThatSpansARestartMissesNothing() {
    store.commitEach(creations("x", 5000), ample());
    redis.call("SAVE");
    Iterator<String> scan = store.scan("");
    Set<String> seen = new HashSet<>(Set.of(scan.next()));

    redis.restart();
    scan.forEachRemaining(seen::add);

    assertThat(seen).hasSize(5000);
  }

  @Test
  void anAppendOnlyFileKeepsEveryKindOfWriteThroughACrash() {
    try (RedisProcess durable =
            RedisProcess.start("--appendonly", "yes", "--appendfsync", "always");
        Store kept = open(durable.uri())) {
      Mark snapshot = replace(kept, "x", append(kept, "x", begin(kept, "x")));
      Mark last = append(kept, "x", snapshot);
      kept.commit(new Write.Delete("y", begin(kept, "y")), ample());

      durable.restart();

      assertThat(marks(kept, "x")).containsExactly(snapshot, last);
      assertThat(ids(kept, "")).containsExactly("x");
    }
  }

  @Test
  void openingNamesTheServerThatCannotBeReached() {
    redis.kill();

    assertThatThrownBy(() -> new RedisStoreProvider().open(StoreUri.parse(redis.uri()), brief()))
        .isInstanceOf(StoreUnavailableException.class)
        .hasMessageContaining("Cannot connect to Redis at 127.0.0.1:" + redis.port());
  }

  @Test
  void aReplicaIsRefusedBecauseItsReadsCouldBeStale() {
    try (RedisProcess replica = redis.startReplica()) {
      assertThatThrownBy(
              () -> new RedisStoreProvider().open(StoreUri.parse(replica.uri()), brief()))
          .isInstanceOf(StoreUnavailableException.class)
          .hasMessageContaining("is a replica");
    }
  }

  @Test
  void aWriteIsDoneOnceTheReplicaHasIt() {
    try (RedisProcess replica = redis.startReplica();
        Store waiting = open(redis.uri() + "?replicas=1&replicaTimeoutMillis=50000")) {
      Mark head = begin(waiting, "x");
      replica.call("CLIENT", "PAUSE", 50_000, "WRITE");

      CompletableFuture<Mark> write =
          CompletableFuture.supplyAsync(() -> append(waiting, "x", head));
      await().until(() -> redis.text("CLIENT", "LIST").contains("flags=b"));
      assertThat(marks(waiting, "x")).as("reads do not wait behind it").hasSize(2);
      assertThat(write).isNotDone();

      replica.call("CLIENT", "UNPAUSE");
      write.join();
      assertThat(replica.call("LLEN", "chord:default:x")).isEqualTo(4L);
    }
  }

  @Test
  void aWriteThatNoReplicaConfirmsIsInDoubt() {
    Mark head = begin(store, "x");
    try (Store waiting = open(redis.uri() + "?replicas=1&replicaTimeoutMillis=20")) {
      assertThatThrownBy(() -> waiting.commit(next("x", head), ample()))
          .isInstanceOf(OutcomeUnknownException.class)
          .hasMessageContaining("only 0 of 1 replicas");
      assertThatThrownBy(() -> waiting.commitEach(creations("y", 3), ample()))
          .isInstanceOf(OutcomeUnknownException.class);
      assertThatThrownBy(() -> waiting.commitAtomically(creations("z", 3), ample()))
          .isInstanceOf(OutcomeUnknownException.class);
      assertThat(waiting.commit(next("x", head), ample())).isInstanceOf(Outcome.Conflict.class);
    }
  }

  @Test
  void aServerThatCannotSaveOpensForReadingAndSaysWhyItRefusesWrites() throws Exception {
    Mark head = begin(store, "x");
    Files.createDirectory(redis.directory().resolve("dump.rdb"));
    redis.call("CONFIG", "SET", "save", "3600 1");
    redis.call("BGSAVE");
    await().until(() -> redis.text("INFO", "persistence").contains("rdb_last_bgsave_status:err"));

    try (Store late = open(redis.uri() + "?connectionTimeoutMillis=500")) {
      Heard heard = new Heard();
      late.listen(heard, ample());
      assertThat(marks(late, "x")).containsExactly(head);
      assertThat(ids(late, "")).containsExactly("x");
      assertRefused(catchThrowable(() -> append(late, "x", head)), "MISCONF");
      await()
          .until(
              () ->
                  redis
                      .text("INFO", "commandstats")
                      .matches("(?s).*_ping:[^\n]*rejected_calls=([3-9]|\\d\\d).*"));
      assertThat(heard.misses).as("its pings are refused, and yet it stays").hasValue(0);
    }
  }

  @Test
  void aPolicyThatEvictsContextsIsWarnedOfOnce() {
    try (CapturedLog log = new CapturedLog()) {
      redis.call("CONFIG", "SET", "maxmemory-policy", "volatile-lru");
      open(redis.uri()).close();
      assertThat(log.lines).isEmpty();

      redis.call("CONFIG", "SET", "maxmemory-policy", "allkeys-lru");
      try (Store warned = open(redis.uri())) {
        assertThat(log.lines).singleElement().asString().contains("WARNING", "allkeys-lru");
        redis.call("CLIENT", "KILL", "TYPE", "normal");
        marks(warned, "x");
        assertThat(log.lines).hasSize(1);
      }
    }
  }
}
