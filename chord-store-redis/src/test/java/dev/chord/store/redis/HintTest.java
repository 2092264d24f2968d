package dev.chord.store.redis;

import static dev.chord.store.redis.Logs.ample;
import static dev.chord.store.redis.Logs.await;
import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.creations;
import static dev.chord.store.redis.Logs.open;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.chord.Chord;
import dev.chord.api.Replica;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Store;
import dev.chord.store.redis.Logs.Heard;
import dev.chord.testbed.RedisCluster;
import dev.chord.testbed.RedisProcess;
import dev.chord.testbed.RedisServer;
import io.lettuce.core.RedisClient;
import io.lettuce.core.cluster.RedisClusterClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who is sent which hints. */
class HintTest {
  /** One for each master of the test's cluster. */
  private static final List<String> TAGS = List.of("{a}", "{b}", "{c}");

  @AutoClose private static final RedisServer redis = RedisServer.start();
  @AutoClose private static final RedisCluster cluster = RedisCluster.start();

  private final String namespace = UUID.randomUUID().toString();
  private final String query = "?namespace=" + namespace;

  private static void assumeShardChannels() {
    String info = cluster.nodes().get(0).text("INFO", "server");
    assumeTrue(!info.contains("redis_version:6."), "Shard channels came with Redis 7");
    assumeTrue(Channels.canBeSharded(), "Lettuce has shard channels from 6.4 on");
  }

  private String asUser(String uri, List<? extends RedisServer> servers, String more) {
    String rules = AccessTest.RULES.replace(":app:", ":" + namespace + ":") + more;
    Stream<String> user = Stream.of("ACL", "SETUSER", namespace, "on", ">pw");
    Object[] command = Stream.concat(user, Stream.of(rules.split(" "))).toArray();
    servers.forEach(server -> server.call(command));
    return uri.replace("//", "//" + namespace + ":pw@") + query;
  }

  private static void assertHearsOnlyWhatItSelects(Store reader, Store writer) {
    Heard heard = new Heard();
    List<String> chosen = TAGS.stream().map(tag -> tag + "chosen").toList();
    try (HintSelection selection = reader.listenToSome(heard, ample())) {
      chosen.forEach(selection::add);
      await().untilAsserted(() -> assertThat(heard.ids).containsAll(chosen));
      heard.ids.clear();

      writer.commitEach(creations("other", 100), ample());
      chosen.forEach(id -> begin(writer, id));

      await().untilAsserted(() -> assertThat(heard.ids).containsAll(chosen));
      assertThat(heard.ids).hasSameSizeAs(chosen);
    }
  }

  @Test
  void aSingleServerSendsOnlyTheSelectedHintsUnderTheRulesOfTheFirstRelease() {
    try (Store store = open(asUser(redis.uri(), List.of(redis), ""))) {
      assertHearsOnlyWhatItSelects(store, store);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " +unsubscribe"})
  void channelsThatAreGivenUpDoNotPileUp(String permission) {
    try (Store store = open(asUser(redis.uri(), List.of(redis), permission))) {
      Heard heard = new Heard();
      HintSelection selection = store.listenToSome(heard, ample());
      selection.add("kept");
      IntStream.range(0, 300).forEach(i -> selection.add("brief" + i));
      await().untilAsserted(() -> assertThat(heard.ids).contains("brief299"));
      IntStream.range(0, 300).forEach(i -> selection.remove("brief" + i));

      String pattern = "chord:" + namespace + ":*";
      await()
          .untilAsserted(
              () ->
                  assertThat(redis.text("PUBSUB", "CHANNELS", pattern).lines())
                      .contains(pattern.replace("*", "kept"))
                      .hasSizeLessThanOrEqualTo(permission.isEmpty() ? 66 : 1));
    }
  }

  @Test
  void aClusterSendsOnlyTheSelectedHintsUnderTheDocumentedRules() {
    assumeShardChannels();
    String more = " +cluster|nodes +asking +spublish +ssubscribe +sunsubscribe +pubsub";
    try (Store store = open(asUser(cluster.uri(), cluster.nodes(), more))) {
      assertHearsOnlyWhatItSelects(store, store);
      awaitWritesThatStayInTheirShard(store);
    }
  }

  @Test
  void soItDoesThroughTheApplicationsOwnClient() {
    assumeShardChannels();
    try (RedisClusterClient client = RedisClusterClient.create(cluster.nodes().get(0).uri());
        Store store = RedisStore.using(client).namespace(namespace).open()) {
      assertHearsOnlyWhatItSelects(store, store);
    }
  }

  @Test
  void aClusterGivesHintsUnderTheRulesOfTheFirstRelease() {
    String uri = asUser(cluster.uri(), cluster.nodes(), " +cluster|nodes +asking");
    try (Chord writer = Audience.patient(uri);
        Audience audience = new Audience(uri, "room")) {
      for (int n = 0; n < 3; n++) {
        writer.set("room", Map.of("n", n));
        audience.assertConvergesOn(Map.of("n", n));
      }
    }
  }

  private static long broadcastsOfAWriteToEachShard(Store writer) {
    cluster.nodes().forEach(node -> node.call("CONFIG", "RESETSTAT"));
    TAGS.forEach(tag -> begin(writer, tag + UUID.randomUUID()));
    return cluster.nodes().stream().mapToLong(node -> calls(node, "publish")).sum();
  }

  private static void awaitWritesThatStayInTheirShard(Store writer) {
    await().until(() -> broadcastsOfAWriteToEachShard(writer) == 0);
  }

  @Test
  void aListenerToAllHearsTheVeryNextWriteOfEachShard() throws Exception {
    assumeShardChannels();
    try (Store writer = open(cluster.uri() + query);
        Store reader = open(cluster.uri() + query)) {
      awaitWritesThatStayInTheirShard(writer);
      Heard heard = new Heard();
      AutoCloseable registration = reader.listen(heard, ample());
      String marker = "chord:" + namespace + ":" + HintRoutes.MARKER;
      await()
          .until(
              () ->
                  cluster.nodes().stream()
                      .allMatch(node -> node.text("PUBSUB", "CHANNELS").contains(marker)));

      assertThat(broadcastsOfAWriteToEachShard(writer)).isEqualTo(3);
      await().untilAsserted(() -> assertThat(heard.ids).hasSize(3));

      registration.close();
      awaitWritesThatStayInTheirShard(writer);
    }
  }

  /** Release 0.1.0 subscribes to the namespace's channel on any one node, and to nothing else. */
  @Test
  void aListenerOfTheFirstReleaseIsFoundAndServed() {
    assumeShardChannels();
    try (Store writer = open(cluster.uri() + query);
        RedisClient old = RedisClient.create(cluster.nodes().get(1).uri())) {
      awaitWritesThatStayInTheirShard(writer);
      old.connectPubSub().sync().subscribe("chord:" + namespace + ":");

      await().until(() -> broadcastsOfAWriteToEachShard(writer) == 3);
    }
  }

  @Test
  void aSubscriberFollowsItsSlotToAnotherMaster() {
    String uri = cluster.uri() + query;
    try (Chord writer = Audience.patient(uri);
        Audience audience = new Audience(uri, "{moving}")) {
      int slot = cluster.slotOf("moving");
      for (int n = 0; n < 4; n++) {
        writer.set("{moving}", Map.of("n", n));
        audience.assertConvergesOn(Map.of("n", n));
        if (n % 2 == 0) {
          List<RedisProcess> nodes = cluster.nodes();
          RedisProcess next = nodes.get((nodes.indexOf(cluster.ownerOf(slot)) + 1) % nodes.size());
          RedisCluster.Migration migration = cluster.beginMigration(slot, next);
          migration.moveKeys(1000);
          migration.finish();
        }
      }
    }
  }

  @Test
  void thePeriodicCheckGoesOnWhileOneShardIsDown() {
    try (RedisCluster own = RedisCluster.start();
        Chord writer = Audience.patient(own.uri() + "?hints=false");
        Chord reader =
            Chord.builder()
                .store(own.uri() + "?hints=false")
                .timeout(Duration.ofMinutes(10))
                .pollInterval(Duration.ofMillis(20))
                .build()) {
      own.nodes()
          .forEach(node -> node.call("CONFIG", "SET", "cluster-require-full-coverage", "no"));
      Replica healthy = new Replica();
      IntStream.range(0, 50).forEach(i -> reader.subscribe("{b}" + i, answer -> {}));
      reader.subscribe("{a}", healthy::apply);

      own.ownerOf(own.slotOf("b")).kill();

      for (int n = 0; n < 5; n++) {
        Map<String, Object> data = writer.set("{a}", Map.of("n", n)).context().data();
        await().untilAsserted(() -> assertThat(healthy.data()).isEqualTo(data));
      }
    }
  }
}
