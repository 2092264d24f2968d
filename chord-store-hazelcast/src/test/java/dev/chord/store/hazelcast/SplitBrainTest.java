package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.PATIENCE;
import static dev.chord.store.hazelcast.Shared.chord;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.StoreUri;
import dev.chord.testbed.HazelcastCluster;
import dev.chord.testbed.Ports;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A network splits and heals. The two namespaces merge their heads and blobs in opposite order. */
class SplitBrainTest {
  private static final int HEALS = Boolean.getBoolean("chord.long") ? 20 : 1;
  private static final List<String> NAMESPACES = List.of("default", "chat");
  private static final String FIRST_MERGE = "hazelcast.merge.first.run.delay.seconds";

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private final List<HazelcastInstance> members = new ArrayList<>();
  private final String clusterName = Shared.namespace();

  @BeforeEach
  void leaveHealingToTheTest() {
    System.setProperty(FIRST_MERGE, "3600");
  }

  @AfterEach
  void close() throws Exception {
    System.clearProperty(FIRST_MERGE);
    members.forEach(member -> member.getLifecycleService().terminate());
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  private <T extends AutoCloseable> T kept(T resource) {
    opened.push(resource);
    return resource;
  }

  private Network startFromUris(int count, String options) {
    List<Integer> ports = IntStream.range(0, count).mapToObj(i -> Ports.free()).toList();
    String join = ports.stream().map(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
    for (int port : ports) {
      String uri = "hazelcast:?cluster=%s&port=%d&join=%s%s";
      kept(HazelcastStore.open(uri.formatted(clusterName, port, join, options)));
      Hazelcast.getAllHazelcastInstances().stream()
          .filter(member -> HazelcastCluster.portOf(member) == port)
          .forEach(members::add);
    }
    return new Network(members);
  }

  private Chord on(HazelcastInstance instance, String namespace) {
    HazelcastStore store = kept(HazelcastStore.using(instance).namespace(namespace).open());
    return kept(chord().store(store).build());
  }

  /** Opens a client that is connected to this member alone. */
  private Chord clientOf(HazelcastInstance member, String options) {
    String uri =
        "hazelcast://127.0.0.1:%d?routing=single&cluster=%s%s"
            .formatted(HazelcastCluster.portOf(member), clusterName, options);
    return kept(chord().store(kept(HazelcastStore.open(StoreUri.parse(uri), PATIENCE))).build());
  }

  /** Makes contexts of 12 KB that no compression shrinks to fit a head. */
  private static Map<String, Map<String, Object>> contexts(String prefix, int count) {
    Map<String, Map<String, Object>> contexts = new HashMap<>();
    for (int i = 0; i < count; i++) {
      StringBuilder text = new StringBuilder();
      ThreadLocalRandom.current().ints(12_000, 'a', 'z').forEach(text::appendCodePoint);
      contexts.put(prefix + i, Map.of("text", text.toString()));
    }
    return contexts;
  }

  @Test
  void eachHealBesideReadersAndCleanupLeavesEveryContextWhole() throws Exception {
    Network network = startFromUris(2, "");
    List<Sides> all = new ArrayList<>();
    for (String namespace : NAMESPACES) {
      all.add(
          new Sides(
              namespace, List.of(on(members.get(0), namespace), on(members.get(1), namespace))));
    }

    for (int heal = 1; heal <= HEALS; heal++) {
      splitAndHeal(network, all);

      assertThat(members).allMatch(Network::isStrict);
      assertClearingLeavesNothing(all.stream().map(sides -> sides.chords.get(0)).toList());
    }
  }

  @Test
  void soDoesAHealOfMembersThatRunNoChord() throws Exception {
    HazelcastCluster cluster = kept(new HazelcastCluster());
    for (int i = 0; i < 2; i++) {
      members.add(
          cluster.startMember(
              config ->
                  config
                      .setClusterName(clusterName)
                      .setProperty("hazelcast.partition.count", "31")));
    }
    List<Sides> all = new ArrayList<>();
    for (String namespace : NAMESPACES) {
      all.add(
          new Sides(
              namespace,
              members.stream().map(m -> clientOf(m, "&namespace=" + namespace)).toList()));
    }

    splitAndHeal(new Network(members), all);
  }

  private void splitAndHeal(Network network, List<Sides> all) throws Exception {
    all.forEach(Sides::writeBeforeSplit);
    network.split();
    all.forEach(Sides::writeApart);
    AtomicBoolean healed = new AtomicBoolean();
    Queue<Throwable> faults = new ConcurrentLinkedQueue<>();
    List<Thread> threads = new ArrayList<>();
    for (Sides sides : all) {
      for (int side : List.of(0, 1)) {
        threads.add(repeat(() -> sides.rewriteOne(side), healed, faults));
        threads.add(repeat(() -> sides.readOne(side), healed, faults));
        threads.add(repeat(sides.chords.get(side).cleanup()::run, healed, faults));
      }
    }

    try {
      network.heal();
    } finally {
      healed.set(true);
      // With members that cannot say when they have merged, a listing would wait much longer.
      threads.forEach(Thread::interrupt);
      for (Thread thread : threads) {
        thread.join();
      }
    }

    assertThat(faults.stream().limit(3)).as("%d faults during the merge", faults.size()).isEmpty();
    all.forEach(Sides::assertWhole);
    all.forEach(sides -> sides.assertNoneIsDamaged(members.get(0)));
  }

  private static Thread repeat(Runnable step, AtomicBoolean done, Queue<Throwable> faults) {
    Thread thread =
        new Thread(
            () -> {
              while (!done.get()) {
                try {
                  step.run();
                } catch (StoreUnavailableException allowed) {
                  // The next round tries again.
                } catch (RuntimeException | AssertionError fault) {
                  if (!String.valueOf(fault.getMessage()).endsWith("was interrupted")) {
                    faults.add(fault);
                  }
                }
                LockSupport.parkNanos(5_000_000);
              }
            });
    thread.start();
    return thread;
  }

  @Test
  void whatTheMajorityDeletedStaysDeletedAndWhatOnlyTheMinorityHeldComesBack() {
    // Without backups a third of the contexts are with the minority alone.
    Network network = startFromUris(3, "&minMembers=2");
    HazelcastStore bareStore =
        kept(
            HazelcastStore.using(members.get(0))
                .namespace("bare")
                .backups(0)
                .splitBrainProtection("chord-min-2")
                .open());
    Chord bare = kept(chord().store(bareStore).build());
    kept(
        HazelcastStore.using(members.get(2))
            .namespace("chat")
            .splitBrainProtection("chord-min-2")
            .open());
    List<Chord> deleters =
        List.of(on(members.get(0), "default"), clientOf(members.get(0), "&namespace=chat"));
    Map<String, Map<String, Object>> staying = contexts("stays:", 30);
    HazelcastCluster.awaitSafe(members.get(0), 3);
    bare.contexts().setAll(staying);
    for (Chord chord : deleters) {
      chord.contexts().setAll(staying);
      chord.contexts().setAll(contexts("goes:", 60));
    }

    network.split();
    for (Chord chord : deleters) {
      IntStream.range(0, 60).forEach(i -> assertThat(chord.delete("goes:" + i)).isTrue());
      chord.cleanup().run();
    }
    assertThat(bare.contexts().count()).isLessThan(30);
    network.heal();

    assertThat(dataOf(bare)).isEqualTo(staying);
    for (Chord chord : deleters) {
      assertThat(chord.contexts().ids()).containsExactlyInAnyOrderElementsOf(staying.keySet());
      assertThat(dataOf(chord)).isEqualTo(staying);
      chord.set("goes:0", Map.of("again", true));
      assertThat(chord.get("goes:0").orElseThrow().version()).isEqualTo(1);
    }
    assertClearingLeavesNothing(deleters);
  }

  private void assertClearingLeavesNothing(List<Chord> chords) {
    chords.forEach(chord -> chord.contexts().clear());
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> {
              chords.forEach(chord -> chord.cleanup().run());
              for (String namespace : NAMESPACES) {
                assertThat(members.get(0).getMap("chord:" + namespace + ":heads").size()).isZero();
                assertThat(members.get(0).getMap("chord:" + namespace + ":blobs").size()).isZero();
              }
            });
  }

  private static Map<String, Map<String, Object>> dataOf(Chord chord) {
    return chord.contexts().stream().collect(Collectors.toMap(Context::id, Context::data));
  }

  /** One namespace, seen from each side of the split, and what each side holds. */
  private static final class Sides {
    private static final int BUSY = 60;

    final String namespace;
    final List<Chord> chords;
    private final List<Map<String, Map<String, Object>>> held = new ArrayList<>();
    private List<String> ids;

    Sides(String namespace, List<Chord> chords) {
      this.namespace = namespace;
      this.chords = chords;
    }

    void writeBeforeSplit() {
      Map<String, Map<String, Object>> shared = contexts("old:", 20);
      chords.get(0).contexts().setAll(shared);
      chords.get(0).contexts().setAll(contexts("busy:", BUSY));
      held.clear();
      chords.forEach(chord -> held.add(new HashMap<>(shared)));
    }

    void writeApart() {
      for (int side = 0; side < 2; side++) {
        Map<String, Map<String, Object>> own = contexts("side" + side + ":", 150);
        own.putAll(contexts("both:", 10));
        own.putAll(contexts("old:", 10));
        chords.get(side).contexts().setAll(own);
        held.get(side).putAll(own);
      }
      ids = held.stream().flatMap(each -> each.keySet().stream()).distinct().toList();
    }

    /** A side may miss only what it never had. */
    void readOne(int side) {
      String id = ids.get(ThreadLocalRandom.current().nextInt(ids.size()));
      Optional<Context> found = chords.get(side).get(id);
      assertThat(found.map(this::isOneSides).orElse(!held.get(side).containsKey(id)))
          .as("%s, present: %s", id, found.isPresent())
          .isTrue();
    }

    /** Frees, at some moment of the merge, blobs that the other side may still point to. */
    void rewriteOne(int side) {
      ThreadLocalRandom random = ThreadLocalRandom.current();
      String id = "busy:" + random.nextInt(BUSY);
      try {
        if (random.nextBoolean()) {
          chords.get(side).delete(id);
        } else {
          chords.get(side).set(id, contexts("", 1).get("0"));
        }
      } catch (OutcomeUnknownException allowed) {
        // It was under way when its member left its side.
      }
      LockSupport.parkNanos(50_000_000);
    }

    private boolean isOneSides(Context context) {
      return held.stream().anyMatch(each -> context.data().equals(each.get(context.id())));
    }

    void assertWhole() {
      for (Chord chord : chords) {
        assertThat(ids.stream().filter(id -> chord.get(id).filter(this::isOneSides).isEmpty()))
            .as("missing or mixed")
            .isEmpty();
      }
    }

    /** Reads past every cache. */
    void assertNoneIsDamaged(HazelcastInstance member) {
      try (HazelcastStore store = HazelcastStore.using(member).namespace(namespace).open();
          Chord fresh = chord().store(store).build()) {
        assertThat(dataOf(fresh)).containsKeys(ids.toArray(String[]::new));
      }
    }
  }
}
