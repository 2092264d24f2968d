package dev.chord.store.redis;

import static dev.chord.store.redis.AccessTest.assertRefused;
import static dev.chord.store.redis.Audience.patient;
import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.append;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.creations;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.next;
import static dev.chord.store.redis.Logs.open;
import static dev.chord.store.redis.Logs.replace;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.Chord;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.store.redis.Logs.Heard;
import dev.chord.testbed.RedisCluster;
import dev.chord.testbed.RedisProcess;
import io.lettuce.core.cluster.RedisClusterClient;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClusterTest {
  @AutoClose private static final RedisCluster cluster = RedisCluster.start();
  @AutoClose private final Store store = open(cluster.uri());

  @BeforeEach
  void empty() {
    cluster.nodes().forEach(node -> node.call("FLUSHALL"));
  }

  private static RedisCluster.Migration beginMigration(String tag) {
    int slot = cluster.slotOf(tag);
    List<RedisProcess> nodes = cluster.nodes();
    int source = nodes.indexOf(cluster.ownerOf(slot));
    return cluster.beginMigration(slot, nodes.get((source + 1) % nodes.size()));
  }

  @Test
  void oneSeedLeadsToAllMasters() {
    try (Store seeded = open("redis-cluster://127.0.0.1:" + cluster.nodes().get(1).port())) {
      assertThat(seeded.commitEach(creations("x", 300), ample())).containsOnly(Outcome.DONE);

      assertThat(ids(seeded, "x")).hasSize(300);
      assertThat(cluster.nodes()).allMatch(node -> (Long) node.call("DBSIZE") > 50);
    }
  }

  @Test
  void seedsThatHangArePassedOver() {
    RedisProcess node = cluster.ownerOf(cluster.slotOf("b"));
    try (FaultProxy first = FaultProxy.to(node.port());
        FaultProxy second = FaultProxy.to(node.port())) {
      first.blackHole();
      second.blackHole();
      String seeds = "127.0.0.1:%d,127.0.0.1:%d,127.0.0.1:%d";
      try (Chord chord =
          Chord.open(
              "redis-cluster://" + seeds.formatted(first.port(), second.port(), node.port()))) {
        assertThat(chord.set("{b}seeded", Map.of()).context().version()).isOne();
      }
    }
  }

  @Test
  void aTransactionNeedsIdsOfOneSlot() {
    assertThat(store.commitAtomically(creations("{bank}", 3), ample())).isEqualTo(Outcome.DONE);
    assertThatThrownBy(() -> store.commitAtomically(creations("apart", 3), ample()))
        .isExactlyInstanceOf(StoreException.class)
        .hasMessageContaining("{tag}");

    assertThat(ids(store, "")).containsExactlyInAnyOrder("{bank}0", "{bank}1", "{bank}2");
  }

  @Test
  void everyKindOfWriteWorksAtEveryStageOfAMigration() {
    Mark head = begin(store, "{m}old");
    cluster.nodes().forEach(node -> node.call("SCRIPT", "FLUSH"));
    RedisCluster.Migration migration = beginMigration("m");

    head = replace(store, "{m}old", append(store, "{m}old", head));
    Mark fresh = begin(store, "{m}new");
    List<Write> split = List.of(new Write.Check("{m}old", head), next("{m}new", fresh));
    cluster.nodes().forEach(node -> node.call("CONFIG", "RESETSTAT"));
    CompletableFuture<Outcome> transaction =
        CompletableFuture.supplyAsync(() -> store.commitAtomically(split, ample()));
    await()
        .until(
            () ->
                cluster.nodes().stream()
                    .anyMatch(node -> node.text("INFO", "errorstats").contains("TRYAGAIN")));
    assertThat(transaction).as("while its keys lie on two nodes").isNotDone();

    assertThat(migration.moveKeys(10)).isOne();
    assertThat(transaction.join()).isEqualTo(Outcome.DONE);
    Mark snapshot = replace(store, "{m}old", append(store, "{m}old", head));

    migration.finish();
    Mark last = append(store, "{m}old", snapshot);
    assertThat(marks(store, "{m}old")).containsExactly(snapshot, last);
    assertThat(marks(store, "{m}new")).hasSize(2);
  }

  @Test
  void writersAndClientsCarryOnWhileASlotMoves() {
    try (Chord chord = Audience.patient(cluster.uri());
        Audience audience = new Audience(cluster.uri(), "{w}")) {
      chord.set("{w}", Map.of("n", 0));
      AtomicBoolean moving = new AtomicBoolean(true);
      AtomicInteger acknowledged = new AtomicInteger();
      CompletableFuture<Void> writer =
          CompletableFuture.runAsync(
              () -> {
                while (moving.get()) {
                  Audience.increment(chord, "{w}");
                  acknowledged.incrementAndGet();
                }
              });
      Runnable someWrites =
          () -> {
            int target = acknowledged.get() + 20;
            await().until(() -> acknowledged.get() >= target || writer.isDone());
          };

      for (int i = 0; i < 3; i++) {
        RedisCluster.Migration migration = beginMigration("w");
        someWrites.run();
        assertThat(migration.moveKeys(1)).isOne();
        someWrites.run();
        migration.finish();
        someWrites.run();
      }
      moving.set(false);
      writer.join();

      audience.assertConvergesOn(Map.of("n", acknowledged.get()));
    }
  }

  /** The tags lie on the first, second and third master, so keys move with and against the scan. */
  @ParameterizedTest
  @ValueSource(strings = {"b", "c", "a"})
  void aScanFollowsKeysThatMove(String tag) {
    store.commitEach(creations("{" + tag + "}", 1500), ample());
    Iterator<String> scan = store.scan("");
    Set<String> seen = new HashSet<>(Set.of(scan.next()));

    RedisCluster.Migration migration = beginMigration(tag);
    migration.moveKeys(700);
    assertThat(new HashSet<>(ids(store, ""))).as("during the migration").hasSize(1500);
    migration.finish();

    scan.forEachRemaining(seen::add);
    assertThat(seen).hasSize(1500);
  }

  @Test
  void aCallersClusterClientIsUsedAndLeftRunning() {
    try (RedisClusterClient client = RedisClusterClient.create(cluster.nodes().get(0).uri())) {
      try (Store borrowed = RedisStore.using(client).open()) {
        Heard heard = new Heard();
        borrowed.listen(heard, ample());
        assertThat(borrowed.commitEach(creations("x", 30), ample())).containsOnly(Outcome.DONE);
        await().untilAsserted(() -> assertThat(Set.copyOf(heard.ids)).hasSize(30));
      }
      assertThat(client.connect().sync().llen("chord:default:x0")).isEqualTo(2);
    }
  }

  @Test
  void theDocumentedRulesAllowAUserToFollowAMigration() {
    String rules = "ACL SETUSER app on >pw " + AccessTest.RULES + " +cluster|nodes +asking";
    cluster.nodes().forEach(node -> node.call((Object[]) rules.split(" ")));
    RedisCluster.Migration migration = beginMigration("acl");
    try (Store limited = open(cluster.uri().replace("//", "//app:pw@") + "?namespace=app")) {
      begin(limited, "{acl}");
      assertThat(ids(limited, "")).containsExactly("{acl}");
    } finally {
      migration.finish();
    }
  }

  @Test
  void aPlainUriIsToldToNameTheCluster() {
    Map<String, Map<String, ?>> contexts = new HashMap<>();
    IntStream.range(0, 30).forEach(i -> contexts.put("x" + i, Map.of()));
    try (Chord plain = patient(cluster.nodes().get(0).uri());
        Chord whole = patient(cluster.uri())) {
      assertRefused(catchThrowable(() -> plain.contexts().setAll(contexts)), "redis-cluster://");
      whole.contexts().setAll(contexts);

      assertRefused(catchThrowable(() -> plain.contexts().count()), "redis-cluster://");
      assertRefused(
          catchThrowable(() -> plain.contexts().withPrefix("x").delete()), "redis-cluster://");
      assertThat(whole.contexts().count()).isEqualTo(30);
    }
  }

  @Test
  void writesWaitForTheirOwnMastersReplicaAndSurviveItsCrash() {
    try (RedisCluster doomed = RedisCluster.start();
        Store waiting = open(doomed.uri() + "?replicas=1&replicaTimeoutMillis=50000");
        RedisClusterClient client = RedisClusterClient.create(doomed.nodes().get(0).uri());
        Store borrowed = RedisStore.using(client).open();
        Store hasty = open(doomed.uri() + "?replicas=1&replicaTimeoutMillis=20")) {
      RedisProcess master = doomed.ownerOf(doomed.slotOf("a"));
      RedisProcess replica = doomed.addReplica(master);
      Mark first = begin(waiting, "{a}");
      assertThat(marks(borrowed, "{a}")).containsExactly(first);
      assertThatThrownBy(() -> begin(hasty, "{b}")).isInstanceOf(OutcomeUnknownException.class);

      waiting.awaitDurable(List.of("{a}"), ample());
      assertThatThrownBy(() -> hasty.awaitDurable(List.of("{a}", "{b}"), ample()))
          .isInstanceOf(OutcomeUnknownException.class);

      doomed.crash(master, replica);

      assertThat(marks(waiting, "{a}")).containsExactly(first);
      assertThat(marks(borrowed, "{a}")).as("on a node new to the client").containsExactly(first);
    }
  }
}
