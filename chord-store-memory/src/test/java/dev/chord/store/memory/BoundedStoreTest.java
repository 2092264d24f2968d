package dev.chord.store.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.ChordBuilder;
import dev.chord.api.Context;
import dev.chord.api.Sync;
import dev.chord.spi.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Eviction, as an application sees it. */
class BoundedStoreTest {
  private static Map<String, String> text(int length) {
    return Map.of("text", "x".repeat(length));
  }

  private static Chord exporting(String uri, Consumer<Context> exporter) {
    return Chord.builder().store(uri).exporter(exporter).exportBeforeRemoval(true).build();
  }

  private static void fill(Chord chord, String prefix, int count, int length) {
    for (int i = 0; i < count; i++) {
      chord.set(prefix + i, text(length));
    }
  }

  @Test
  void theDefaultStoreDropsNothing() {
    try (Chord chord = Chord.open("memory:")) {
      fill(chord, "a", 5000, 100);

      assertThat(chord.contexts().count()).isEqualTo(5000);
      assertThat(chord.stats().evictions()).isZero();
    }
  }

  @Test
  void maxContextsHoldsAfterEveryWriteAndSparesTheNewest() {
    try (Chord chord = Chord.open("memory:?maxContexts=3")) {
      for (int i = 1; i <= 20; i++) {
        chord.set("a" + i, Map.of());
        assertThat(chord.contexts().ids()).hasSize(Math.min(i, 3)).contains("a" + i);
      }
      assertThat(chord.stats().evictions()).isEqualTo(17);
    }
  }

  @Test
  void aContextInUseOutlivesThoseThatAreNot() {
    try (Chord chord = Chord.open("memory:?maxContexts=4")) {
      chord.set("read", Map.of());
      chord.set("written", Map.of());

      for (int i = 0; i < 50; i++) {
        assertThat(chord.get("read")).isPresent();
        chord.update("written", Map.of("n", i));
        chord.set("once" + i, Map.of());
      }

      assertThat(chord.contexts().ids()).hasSize(4).contains("read", "written");
    }
  }

  @Test
  void maxBytesEvictsAsManyAsALargeContextNeeds() {
    try (Chord chord = Chord.open("memory:?maxBytes=10000")) {
      fill(chord, "a", 30, 1000);
      assertThat(chord.contexts().count()).isEqualTo(9);

      chord.set("large", text(7500));

      assertThat(chord.contexts().ids()).hasSize(3).contains("large");
    }
  }

  @Test
  void keptDeltasCountTowardsMaxBytes() {
    try (Chord chord = Chord.open("memory:?maxBytes=10000")) {
      chord.set("idle", text(10));

      for (int i = 0; i < 10; i++) {
        chord.set("busy", text(1000 + i));
      }

      assertThat(chord.contexts().ids()).containsExactly("busy");
    }
  }

  @Test
  void aContextLargerThanTheBoundStaysUntilAnotherIsWritten() {
    try (Chord chord = Chord.open("memory:?maxBytes=100")) {
      chord.set("large", text(1000));
      assertThat(chord.exists("large")).isTrue();

      chord.set("small", Map.of());

      assertThat(chord.contexts().ids()).containsExactly("small");
    }
  }

  @Test
  void deletesGiveTheirRoomBack() {
    try (Chord chord = Chord.open("memory:?maxContexts=2&maxBytes=2500")) {
      chord.set("kept", text(1000));

      for (int i = 0; i < 10; i++) {
        chord.set("a" + i, text(1000));
        assertThat(i % 2 == 0 ? chord.delete("a" + i) : chord.take("a" + i).isPresent()).isTrue();
      }

      assertThat(chord.contexts().ids()).containsExactly("kept");
      assertThat(chord.stats().evictions()).isZero();
    }
  }

  @Test
  void bulkWritesTransactionsAndMailboxesKeepTheBound() {
    try (Chord chord = Chord.open("memory:?maxContexts=2")) {
      chord.contexts().setAll(Map.of("a", Map.of(), "b", Map.of(), "c", Map.of()));
      assertThat(chord.contexts().count()).isEqualTo(2);

      chord.contexts().setAllIfAbsent(Map.of("d", Map.of(), "e", Map.of()));
      assertThat(chord.contexts().count()).isEqualTo(2);

      chord.mailbox("f").set(Map.of()).join();
      assertThat(chord.contexts().ids()).hasSize(2).contains("f");
    }
  }

  @Test
  void aSubscriberHearsOfAnEviction() throws InterruptedException {
    try (Chord chord = Chord.open("memory:?maxContexts=1")) {
      BlockingQueue<Sync> answers = new LinkedBlockingQueue<>();
      chord.set("a", Map.of());
      chord.subscribe("a", answers::add);
      assertThat(answers.poll(1, TimeUnit.MINUTES)).isInstanceOf(Sync.Full.class);

      chord.set("b", Map.of());

      assertThat(answers.poll(1, TimeUnit.MINUTES)).isEqualTo(new Sync.Missing());
    }
  }

  @Test
  void aContextIsExportedWhileItStillExists() {
    List<Optional<Context>> seen = new ArrayList<>();
    AtomicReference<Chord> self = new AtomicReference<>();
    try (Chord chord =
        exporting("memory:?maxContexts=1", each -> seen.add(self.get().get(each.id())))) {
      self.set(chord);
      Context first = chord.set("a", Map.of("n", 1)).context();

      chord.set("b", Map.of());

      assertThat(seen).containsExactly(Optional.of(first));
      assertThat(chord.exists("a")).isFalse();
    }
  }

  @Test
  void anExporterIsNotCalledForEvictionsUnlessAsked() {
    List<Context> exported = new ArrayList<>();
    try (Chord chord =
        Chord.builder().store("memory:?maxContexts=1").exporter(exported::add).build()) {
      fill(chord, "a", 3, 1);

      assertThat(chord.stats().evictions()).isEqualTo(2);
      assertThat(exported).isEmpty();
    }
  }

  @Test
  void aFailingExporterLosesNothingAndFailsNoWrite() {
    AtomicBoolean down = new AtomicBoolean(true);
    Set<String> exported = new HashSet<>();
    Consumer<Context> exporter =
        context -> {
          if (down.get()) {
            throw new IllegalStateException("The archive is down");
          }
          exported.add(context.id());
        };
    try (Chord chord = exporting("memory:?maxContexts=2", exporter)) {
      fill(chord, "a", 4, 1);
      assertThat(chord.contexts().count()).isEqualTo(4);
      assertThat(chord.stats().evictions()).isZero();

      down.set(false);
      chord.set("b", Map.of());

      assertThat(chord.contexts().ids()).hasSize(2).doesNotContainAnyElementsOf(exported);
      assertThat(exported).hasSize(3);
    }
  }

  @Test
  void aContextThatCannotBeExportedDoesNotShieldTheOthers() {
    Consumer<Context> exporter =
        context -> {
          if (context.id().equals("stuck")) {
            throw new IllegalStateException("The archive refuses it");
          }
        };
    try (Chord chord = exporting("memory:?maxContexts=2", exporter)) {
      chord.set("stuck", Map.of());

      fill(chord, "a", 4, 1);

      assertThat(chord.contexts().ids()).containsExactlyInAnyOrder("stuck", "a3");
    }
  }

  @Test
  void aWriteDuringTheExportIsNotLost() {
    Map<String, Context> archive = new HashMap<>();
    AtomicReference<Chord> self = new AtomicReference<>();
    Consumer<Context> exporter =
        context -> {
          if (archive.put(context.id(), context) == null && context.id().equals("a")) {
            self.get().update("a", Map.of("n", 2));
          }
        };
    try (Chord chord = exporting("memory:?maxContexts=1", exporter)) {
      self.set(chord);
      chord.set("a", Map.of("n", 1));

      chord.set("b", Map.of());

      assertThat(chord.get("a").orElseGet(() -> archive.get("a")).data()).isEqualTo(Map.of("n", 2));
      assertThat(chord.contexts().count()).isEqualTo(1);
    }
  }

  @Test
  void racingInstancesExportAllThatTheyEvict() throws Exception {
    Set<String> exported = ConcurrentHashMap.newKeySet();
    ExecutorService pool = Executors.newFixedThreadPool(4);
    try (Store store = MemoryStores.bounded(10, Long.MAX_VALUE)) {
      ChordBuilder builder =
          Chord.builder()
              .store(store)
              .exporter(each -> exported.add(each.id()))
              .exportBeforeRemoval(true);
      try (Chord one = builder.build();
          Chord two = builder.build()) {
        List<Future<?>> writers = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
          Chord chord = i % 2 == 0 ? one : two;
          String prefix = i + ":";
          writers.add(pool.submit(() -> fill(chord, prefix, 500, 1)));
        }
        for (Future<?> writer : writers) {
          writer.get();
        }
        one.set("last", Map.of());

        List<String> kept = one.contexts().ids().toList();
        assertThat(kept).hasSizeBetween(1, 10);
        assertThat(one.stats().evictions() + two.stats().evictions()).isEqualTo(2001 - kept.size());
        assertThat(Stream.concat(kept.stream(), exported.stream()).distinct()).hasSize(2001);
      }
    } finally {
      pool.shutdownNow();
    }
  }
}
