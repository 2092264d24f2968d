package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.chord;
import static dev.chord.store.hazelcast.Shared.deadline;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.config.EvictionPolicy;
import com.hazelcast.config.MapConfig;
import com.hazelcast.config.NearCacheConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import dev.chord.Chord;
import dev.chord.api.CorruptDataException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.StoreUri;
import dev.chord.spi.bytemap.Key;
import dev.chord.testbed.HazelcastCluster;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Stores on a cluster that the application runs, and may have configured or written to. */
class OwnInstanceTest {
  private final HazelcastCluster cluster = Shared.loneCluster();
  private final HazelcastInstance member = Shared.loneMember();
  private final String namespace = Shared.namespace();
  private final String headsName = "chord:" + namespace + ":heads";

  private HazelcastStore.Builder on(HazelcastInstance instance) {
    return HazelcastStore.using(instance).namespace(namespace);
  }

  @Test
  void closingLeavesTheInstanceRunningAndNoThreadOfTheStore() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    HazelcastStore store = on(member).open();
    try (Chord chord = chord().store(store).build()) {
      chord.contexts().setAll(Map.of("a", Map.of(), "b", Map.of()));
      Follower follower = new Follower();
      chord.subscribe("a", follower);
      follower.awaitData(Map.of());
    }

    store.close();

    assertThat(member.getMap(headsName).size()).isEqualTo(2);
    assertThatThrownBy(() -> store.read("a", null, deadline())).hasMessageContaining("is closed");
    await()
        .atMost(Duration.ofSeconds(20))
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().startsWith("chord-"))
                    .allMatch(before::contains));
  }

  @Test
  void callsStartNoThreadEach() {
    try (HazelcastStore store = on(member).open();
        Chord chord = chord().store(store).build()) {
      ThreadMXBean threads = ManagementFactory.getThreadMXBean();
      long before = threads.getTotalStartedThreadCount();

      for (int n = 0; n < 500; n++) {
        chord.set("room", Map.of("text", String.valueOf(n).repeat(1000)));
        chord.get("room");
        chord.contexts().getAll(List.of("room", "hall"));
      }

      assertThat(threads.getTotalStartedThreadCount() - before).isLessThan(200);
    }
  }

  @Test
  void anInstanceThatHasBeenShutDownIsNamedAsTheCause() {
    HazelcastInstance client = cluster.connect();
    try (HazelcastStore store = on(client).open();
        Chord chord = chord().store(store).build()) {
      chord.set("a", Map.of("n", 1));

      client.shutdown();

      for (Runnable call :
          List.<Runnable>of(
              () -> chord.set("a", Map.of("n", 2)), store::members, on(client)::open)) {
        assertThatThrownBy(call::run)
            .isExactlyInstanceOf(StoreException.class)
            .hasMessageContaining("has been shut down");
      }
    }
  }

  @Test
  void aNamespaceKeepsItsBackupsAndRefusesOtherOnes() {
    HazelcastInstance client = cluster.connect();
    on(member).backups(3).open().close();

    for (HazelcastInstance instance : List.of(member, client)) {
      on(instance).open().close();
      on(instance).backups(3).open().close();
      assertThatThrownBy(on(instance).backups(1)::open)
          .isInstanceOf(StoreException.class)
          .hasMessageContaining(headsName + "' already has other settings");
    }
    assertThat(member.getConfig().findMapConfig(headsName).getBackupCount()).isEqualTo(3);
    client.shutdown();
  }

  static Stream<Consumer<MapConfig>> unsafeSettings() {
    return Stream.of(
        map -> map.setTimeToLiveSeconds(60),
        map -> map.setMaxIdleSeconds(60),
        map -> map.getEvictionConfig().setEvictionPolicy(EvictionPolicy.LRU),
        map -> map.setReadBackupData(true),
        map -> map.setNearCacheConfig(new NearCacheConfig()));
  }

  @ParameterizedTest
  @MethodSource("unsafeSettings")
  void aMapThatCouldLoseContextsOrReadThemStaleIsRefused(Consumer<MapConfig> setting) {
    MapConfig config = new MapConfig(headsName);
    setting.accept(config);
    member.getConfig().addMapConfig(config);

    assertThatThrownBy(on(member)::open)
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(headsName + "' is configured with");
  }

  @Test
  void aClientsNearCacheIsRefused() {
    HazelcastInstance client =
        cluster.connect(config -> config.addNearCacheConfig(new NearCacheConfig("default")));

    assertThatThrownBy(on(client)::open).hasMessageContaining("a near cache in this client");
    client.shutdown();
  }

  @Test
  void aPartitioningStrategyThatIgnoresTagsIsRefused() {
    try (HazelcastCluster odd = new HazelcastCluster()) {
      HazelcastInstance instance =
          odd.startMember(
              config ->
                  config.setProperty(
                      "hazelcast.partitioning.strategy.class",
                      "com.hazelcast.partition.strategy.StringPartitioningStrategy"));

      assertThatThrownBy(on(instance)::open).hasMessageContaining("partitioning strategy");
    }
  }

  @Test
  void aSplitBrainProtectionThatTheMemberLacksIsRefused() {
    assertThatThrownBy(on(member).splitBrainProtection("majority")::open)
        .hasMessageContaining("no split-brain protection 'majority'");

    on(member).open().close();
  }

  @Test
  void aWrongClusterNameIsPointedOutAndLeavesNoClient() {
    int clients = HazelcastClient.getAllHazelcastClients().size();
    StoreUri uri = StoreUri.parse(cluster.uri() + "-wrong");

    assertThatThrownBy(() -> HazelcastStore.open(uri, Duration.ofMillis(300)))
        .isInstanceOf(StoreUnavailableException.class)
        .hasMessageContainingAll("-wrong'", cluster.addresses().get(0), "option 'cluster'");
    assertThat(HazelcastClient.getAllHazelcastClients()).hasSize(clients);
  }

  @Test
  void aValueThatIsNotChordsReadsAsDamagedAndCanBeDeleted() {
    try (HazelcastStore store = on(member).open();
        Chord chord = chord().store(store).build()) {
      for (Object value : List.of("text", new byte[] {1, 2, 3}, new byte[0])) {
        member.getMap(headsName).set(Keys.head("room"), value);

        assertThatThrownBy(() -> chord.get("room")).isInstanceOf(CorruptDataException.class);
        assertThatThrownBy(() -> chord.set("room", Map.of()))
            .isInstanceOf(CorruptDataException.class);
        assertThat(chord.delete("room")).isTrue();
        assertThat(member.getMap(headsName).size()).isZero();
      }
    }
  }

  @Test
  void cleanupFreesTheBlobsOfAWriterThatDiedAndNothingElse() {
    try (HazelcastStore store = on(member).open();
        Chord chord = chord().store(store).build()) {
      Map<String, Object> data = Map.of("text", "x".repeat(100_000));
      chord.set("a:{b}", data);
      IMap<Object, Object> blobs = member.getMap("chord:" + namespace + ":blobs");
      blobs.set("not Chord's", "stays");
      Set<Object> needed = Set.copyOf(blobs.keySet());
      for (String id : List.of("a:{b}", "gone")) {
        blobs.set(Keys.of(new Key(id, "0".repeat(24) + ".0")), new byte[10]);
      }

      assertThat(chord.cleanup().run().orphansRemoved()).isEqualTo(2);

      assertThat(blobs.keySet()).containsExactlyInAnyOrderElementsOf(needed);
      assertThat(chord.get("a:{b}").orElseThrow().data()).isEqualTo(data);
    }
  }
}
