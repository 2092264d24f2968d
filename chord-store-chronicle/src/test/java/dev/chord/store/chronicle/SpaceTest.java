package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.uri;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.api.ManualClock;
import dev.chord.api.StoreException;
import dev.chord.testbed.ChildJvm;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpaceTest {
  private static final String FULL = "The Chronicle store is full: ";

  @TempDir Path folder;

  private static Map<String, Object> data(int seed, int length) {
    char[] text = new char[length];
    Random random = new Random(seed);
    for (int i = 0; i < length; i++) {
      text[i] = (char) ('a' + random.nextInt(26));
    }
    return Map.of("text", new String(text));
  }

  /** Creates contexts until one is refused, and returns those that were not. */
  private static Map<String, Map<String, Object>> fill(Chord chord, String prefix, int length) {
    Map<String, Map<String, Object>> written = new HashMap<>();
    assertThatThrownBy(
            () -> {
              for (int i = 0; ; i++) {
                chord.set(prefix + i, data(i, length));
                written.put(prefix + i, data(i, length));
              }
            })
        .isInstanceOf(StoreException.class)
        .hasMessageStartingWith(FULL)
        .hasMessageContaining("larger 'size'");
    return written;
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 3000, 300_000})
  void aFullStoreRefusesWritesKeepsAllItHadAndAcceptsThemAfterDeletes(int length) {
    String uri = uri(folder.resolve("contexts"), "size=4MB");
    Map<String, Map<String, Object>> written;
    try (ChronicleStore store = ChronicleStore.open(uri);
        Chord chord = Chord.builder().store(store).build()) {
      written = fill(chord, "c", length);
      written.putAll(fill(chord, "crumb", 1));
      assertThat(store.usedBytes()).isBetween(store.sizeBytes() - 512, store.sizeBytes() + 512);

      Map<String, Object> more = Map.of("more", "x".repeat(length + 5000));
      assertThatThrownBy(() -> chord.update("c0", more)).hasMessageStartingWith(FULL);
      assertThatThrownBy(
              () ->
                  chord.transaction(
                      List.of("c0", "c1"),
                      both -> both.delete("c0") && both.update("c1", more) != null))
          .hasMessageStartingWith(FULL);
    }

    try (Chord chord = Chord.open(uri)) {
      assertHoldsExactly(chord, written);

      assertThat(chord.take("c0").orElseThrow().data()).isEqualTo(written.get("c0"));
      long deleted = chord.contexts().withPrefix("c1").delete();
      assertThat(fill(chord, "d", length)).hasSizeGreaterThanOrEqualTo((int) deleted);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theSpaceOfTinyContextsCanBeUsedForLargeOnes(boolean inAFile) {
    String uri = inAFile ? uri(folder.resolve("contexts"), "size=4MB") : "chronicle:?size=4MB";
    Random random = new Random(1);
    Map<String, Map<String, Object>> written;
    try (ChronicleStore store = ChronicleStore.open(uri);
        Chord chord = Chord.builder().store(store).timeout(Duration.ofMinutes(2)).build()) {
      written = fill(chord, "tiny", 10);
      written.keySet().removeIf(id -> random.nextInt(10) < 7 && chord.delete(id));
      written.putAll(fill(chord, "large", 12_000));

      assertThat(store.usedBytes()).isGreaterThan(store.sizeBytes() - 15_000);
      try (Chord uncached = Chord.builder().store(store).build()) {
        assertHoldsExactly(uncached, written);
      }
    }
    if (inAFile) {
      try (Chord reopened = Chord.open(uri)) {
        assertHoldsExactly(reopened, written);
      }
      assertThat(folder.toFile().list()).containsExactlyInAnyOrder("contexts", "contexts.lock");
    }
  }

  private static void assertHoldsExactly(Chord chord, Map<String, Map<String, Object>> expected) {
    assertThat(chord.contexts().count()).isEqualTo(expected.size());
    expected.forEach((id, data) -> assertThat(chord.get(id).orElseThrow().data()).isEqualTo(data));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 20, 1000})
  void aFullStoreLetsContextsBeEmptiedAndExpired(int keys) {
    Map<String, Object> wide = new HashMap<>();
    for (int i = 0; i < keys; i++) {
      wide.put("key" + i, i);
    }
    try (Chord chord = Chord.open("chronicle:?size=1MB")) {
      for (int i = 0; i < 20; i++) {
        chord.set("wide" + i, wide);
      }
      fill(chord, "c", 3000);
      fill(chord, "crumb", 1);

      for (int i = 0; i < 5; i++) {
        assertThat(chord.set("wide" + i, Map.of()).context().data()).isEmpty();
        assertThat(chord.set("c" + i, Map.of()).context().data()).isEmpty();
        assertThat(chord.expiry().expire("wide1" + i, Duration.ofSeconds(1))).isTrue();
      }
    }
  }

  @Test
  void expiryStillWorksOnceUpdatesAreRefusedToo() {
    try (Chord chord = Chord.open("chronicle:?size=1MB")) {
      int count = fill(chord, "c", 3000).size();
      assertThatThrownBy(
              () -> {
                for (int i = 0; ; i++) {
                  chord.update("c" + i % count, Map.of("n" + i, i));
                }
              })
          .hasMessageStartingWith(FULL)
          .hasMessageContaining("Delete or expire");

      for (int i = 0; i < count; i++) {
        assertThat(chord.expiry().expire("c" + i, Duration.ofDays(3650))).isTrue();
      }
    }
  }

  @Test
  void aBulkWriteToAFullStoreIsPlainlyRefused() {
    Map<String, Map<String, Object>> many = new HashMap<>();
    for (int i = 0; i < 500; i++) {
      many.put("c" + i, data(i, 3000));
    }
    try (Chord chord = Chord.open("chronicle:?size=1MB")) {
      assertThatThrownBy(() -> chord.contexts().setAll(many))
          .isInstanceOf(StoreException.class)
          .hasMessageStartingWith(FULL);
    }
  }

  @Test
  void cleanupEmptiesAFullStoreOfExpiredContexts() {
    ManualClock clock = new ManualClock(Instant.EPOCH);
    List<String> exported = new ArrayList<>();
    try (ChronicleStore store = ChronicleStore.open("chronicle:?size=1MB");
        Chord chord =
            Chord.builder()
                .store(store)
                .clock(clock)
                .contextTtl(Duration.ofMinutes(1))
                .autoCleanup(false)
                .exporter(context -> exported.add(context.id()))
                .exportBeforeRemoval(true)
                .build()) {
      int count = fill(chord, "c", 800).size() + fill(chord, "crumb", 1).size();
      clock.advance(Duration.ofMinutes(2));

      assertThat(chord.cleanup().run().contextsRemoved()).isEqualTo(count);
      assertThat(exported).hasSize(count);
      assertThat(store.usedBytes()).isZero();
    }
  }

  @Test
  void churnOfMixedSizesDoesNotFragmentTheRoomAway() {
    Random random = new Random(1);
    try (ChronicleStore store = ChronicleStore.open("chronicle:?size=8MB");
        Chord chord = Chord.builder().store(store).timeout(Duration.ofMinutes(2)).build()) {
      List<String> ids = new ArrayList<>();
      for (int round = 0; round < 8; round++) {
        ids.addAll(fill(chord, round + ":", round % 2 == 0 ? 10 : 9000).keySet());
        assertThat(store.usedBytes())
            .as("round %d", round)
            .isGreaterThan(store.sizeBytes() * 99 / 100);
        ids.removeIf(id -> random.nextBoolean() && chord.delete(id));
      }
      assertThat(chord.contexts().count()).isEqualTo(ids.size());
    }
  }

  @Test
  void aMillionUpdatesToOneContextTakeBoundedSpace() {
    try (ChronicleStore store = ChronicleStore.open(uri(folder.resolve("contexts"), "size=1MB"));
        Chord chord = Chord.builder().store(store).build()) {
      chord.set("room", data(1, 12_000));
      long most = 0;
      for (int n = 1; n <= 1_000_000; n++) {
        chord.update("room", Map.of("n", n));
        most = Math.max(most, store.usedBytes());
      }

      assertThat(most).isLessThan(100_000);
      assertThat(store.collectGarbage()).isZero();
      try (Chord fresh = Chord.builder().store(store).build()) {
        assertThat(fresh.get("room").orElseThrow().data()).containsEntry("n", 1_000_000);
      }
    }
  }

  @Test
  void fiveTimesTheHeapIsWrittenAndReadBack() {
    try (ChildJvm child =
        Support.child(LargerThanHeap.class)
            .flags("-Xmx32m")
            .args(uri(folder.resolve("contexts"), "size=200MB"))
            .start()) {
      String report = child.awaitLine("Read back ");

      assertThat(Long.parseLong(report.replaceAll("\\D", "")))
          .isGreaterThanOrEqualTo(5 * (32L << 20));
      assertThat(child.awaitExit()).isZero();
    }
  }

  static final class LargerThanHeap {
    private static final int LENGTH = 64 << 10;
    private static final int COUNT = 5 * (32 << 20) / LENGTH;

    private static String text(int i) {
      return Integer.toString(10_000_000 + i).repeat(LENGTH / 8);
    }

    public static void main(String[] args) {
      try (Chord chord = Chord.open(args[0])) {
        for (int i = 0; i < COUNT; i++) {
          chord.set("c" + i, Map.of("text", text(i)));
        }
      }
      long matched = 0;
      try (Chord chord = Chord.open(args[0])) {
        for (int i = 0; i < COUNT; i++) {
          if (chord.get("c" + i).orElseThrow().data().equals(Map.of("text", text(i)))) {
            matched += LENGTH;
          }
        }
      }
      System.out.println("Read back " + matched + " bytes");
    }
  }
}
