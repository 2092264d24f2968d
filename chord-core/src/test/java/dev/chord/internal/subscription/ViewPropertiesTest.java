package dev.chord.internal.subscription;

import static dev.chord.fixture.Fixture.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Watch;
import dev.chord.api.Delta;
import dev.chord.api.DeltaFormatters;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Trees;
import dev.chord.spi.Store;
import dev.chord.store.memory.MemoryStores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

/** Secrets are sown at every depth of random data, and each view drops them in its own way. */
class ViewPropertiesTest {
  private static final String HIDDEN = "hidden";

  /** A client, and the view under which it came by what it holds. */
  private record Client(int view, Replica replica) {}

  @Provide
  Arbitrary<List<Map<String, Object>>> versions() {
    return Trees.objects(3).list().ofMinSize(1).ofMaxSize(24);
  }

  @Property(tries = 80, seed = "1")
  void aReplicaEqualsTheViewAndNoAnswerHoldsASecret(
      @ForAll("versions") List<Map<String, Object>> versions,
      @ForAll boolean bytes,
      @ForAll @IntRange(max = 30) int threshold,
      @ForAll long seed) {
    Random random = new Random(seed);
    List<UnaryOperator<Map<String, Object>>> views = views(random);
    Store store = bytes ? new ByteStore() : MemoryStores.create();
    try (Chord writer = Chord.builder().store(store).deltaThreshold(threshold).build();
        Chord reader =
            Chord.builder()
                .store(store)
                .deltaThreshold(threshold)
                .pollInterval(Duration.ofMillis(1))
                .build()) {
      List<Client> clients = new ArrayList<>(List.of(new Client(0, new Replica())));
      List<Runnable> lastChecks = new ArrayList<>();
      for (Map<String, Object> version : versions) {
        if (random.nextInt(10) == 0) {
          writer.delete("c");
        }
        // Some versions differ from the one before in their secrets alone.
        for (int times = 1 + random.nextInt(2); times > 0; times--) {
          writer.set("c", sow(version, random));
        }
        Client earlier = clients.get(random.nextInt(clients.size()));
        int view = random.nextInt(3) == 0 ? random.nextInt(views.size()) : earlier.view();
        Watch viewed = reader.watch("c").view("view " + view, views.get(view));
        Watch watch = earlier.replica().revision().map(viewed::from).orElse(viewed);

        Sync answer = watch.sync();
        Replica replica = replay(earlier, List.of(answer));
        assertThat(replica.data()).isEqualTo(views.get(view).apply(version));
        assertThat(view == earlier.view() || answer instanceof Sync.Full).isTrue();
        clients.add(new Client(view, replica));

        List<Sync> answers = new CopyOnWriteArrayList<>();
        watch.subscribe(answers::add);
        Map<String, Object> last = views.get(view).apply(versions.get(versions.size() - 1));
        lastChecks.add(
            () -> {
              assertThat(answers).isNotEmpty();
              assertThat(replay(earlier, answers).data()).isEqualTo(last);
            });
      }
      eventually(() -> lastChecks.forEach(Runnable::run));
    }
  }

  private static List<UnaryOperator<Map<String, Object>>> views(Random random) {
    String key = List.of("", "0", "a/b", "value", "k").get(random.nextInt(5));
    int most = random.nextInt(4);
    return List.of(
        data -> weed(data, Integer.MAX_VALUE),
        data -> weed(data, most),
        data -> Map.of("moved", List.of(weed(data, most)), "count", weed(data, 0).size()),
        data -> data.get(key) instanceof Map<?, ?> inner ? weed(inner, 2) : Map.of());
  }

  private static Replica replay(Client from, List<Sync> answers) {
    Replica held = from.replica();
    Replica replica =
        held.revision().map(at -> new Replica(at, held.data())).orElseGet(Replica::new);
    for (Sync answer : answers) {
      assertThat(Json.write(reachableFrom(answer))).doesNotContain(HIDDEN);
      replica.apply(Json.write(answer));
    }
    return replica;
  }

  private static List<Object> reachableFrom(Sync answer) {
    List<Object> all = new ArrayList<>(List.of(answer));
    if (answer instanceof Sync.Changed changed) {
      for (Delta delta : List.of(changed.delta(), changed.delta().inverse())) {
        all.add(delta.changes());
        all.add(DeltaFormatters.nested().format(delta));
        all.add(DeltaFormatters.flat().format(delta));
        all.add(DeltaFormatters.jsonPatch().format(delta));
      }
    }
    return all;
  }

  private static Map<String, Object> sow(Map<?, ?> object, Random random) {
    Map<String, Object> sown = new HashMap<>();
    object.forEach((key, value) -> sown.put((String) key, sowIn(value, random)));
    sown.put(HIDDEN + random.nextInt(3), HIDDEN + random.nextInt());
    return sown;
  }

  private static Object sowIn(Object value, Random random) {
    if (value instanceof List<?> list) {
      List<Object> sown = new ArrayList<>();
      list.forEach(item -> sown.add(sowIn(item, random)));
      sown.add(random.nextInt(sown.size() + 1), HIDDEN + random.nextInt());
      return sown;
    }
    return value instanceof Map<?, ?> object ? sow(object, random) : value;
  }

  /** Drops the secrets, and cuts lists to a length. */
  private static Map<String, Object> weed(Map<?, ?> object, int most) {
    Map<String, Object> clean = new HashMap<>();
    object.forEach((key, value) -> clean.put((String) key, weedIn(value, most)));
    clean.keySet().removeIf(ViewPropertiesTest::isSecret);
    return clean;
  }

  private static Object weedIn(Object value, int most) {
    if (value instanceof List<?> list) {
      return list.stream().filter(v -> !isSecret(v)).limit(most).map(v -> weedIn(v, most)).toList();
    }
    return value instanceof Map<?, ?> object ? weed(object, most) : value;
  }

  private static boolean isSecret(Object value) {
    return value instanceof String text && text.startsWith(HIDDEN);
  }
}
