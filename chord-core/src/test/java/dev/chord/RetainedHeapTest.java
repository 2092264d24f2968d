package dev.chord;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.testbed.ChildJvm;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryUsage;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What contexts take on the heap, measured in a JVM of its own. */
class RetainedHeapTest {
  private static final int BOUND = 2 << 20;

  @Test
  void aSmallContextWithAFullHistoryTakesAtMost15Kilobytes() {
    try (ChildJvm child = start(SmallContexts.class)) {
      assertThat(figure(child, "each")).isBetween(5_000L, 15_000L);
    }
  }

  @Test
  void theCacheAndTheMemoryStoreKeepToTheirBoundsOnAnyShape() {
    try (ChildJvm child = start(Bounds.class)) {
      for (Shape shape : Shape.values()) {
        assertThat(figure(child, "cache")).as("%s", shape).isBetween(BOUND / 4L, BOUND * 3L / 2);
        assertThat(figure(child, "store")).as("%s", shape).isBetween(BOUND / 20L, (long) BOUND);
      }
    }
  }

  @Test
  void anEmptyListBecomesThreeMillionZerosInASmallHeap() {
    try (ChildJvm child = start(ManyZeros.class)) {
      assertThat(figure(child, "memory")).as("changes").isOne();
      assertThat(figure(child, "bytes")).as("changes").isOne();
    }
  }

  private static ChildJvm start(Class<?> main) {
    // Without the last flag, a full collection may leave dead objects in place.
    return ChildJvm.of(main)
        .flags(
            "-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:MarkSweepDeadRatio=0")
        .start();
  }

  private static long figure(ChildJvm child, String name) {
    String line = child.awaitLine(name + " ");
    System.out.println(line);
    return Long.parseLong(line.split(" ", -1)[1]);
  }

  /** Returns the heap that an instance lets go when it is closed. */
  private static long freedByClosing(Chord chord) {
    long open = liveHeap();
    chord.close();
    return open - liveHeap();
  }

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .map(MemoryPoolMXBean::getCollectionUsage)
        .filter(Objects::nonNull)
        .mapToLong(MemoryUsage::getUsed)
        .sum();
  }

  private static List<Object> list(int length, IntFunction<Object> element) {
    return IntStream.range(0, length).mapToObj(element).toList();
  }

  private static Map<String, Object> object(int size, IntFunction<Object> value) {
    Map<String, Object> object = new HashMap<>();
    IntStream.range(0, size).forEach(i -> object.put("k" + i, value.apply(i)));
    return object;
  }

  private static Object nested(int levels, Object value) {
    return levels == 0 ? value : List.of(nested(levels - 1, value));
  }

  /** How many contexts overfill the bound, how many versions each has, and a version's value. */
  @SuppressWarnings("ImmutableEnumChecker") // The functions keep no state.
  private enum Shape {
    POINTS(40, 1, n -> list(1000, i -> List.of(i + 200, n))),
    ROWS(40, 1, n -> list(500, i -> object(3, k -> "v" + k))),
    NESTED(40, 1, n -> list(20, i -> nested(60, i))),
    WIDE_TEXT(40, 1, n -> "€" + "x".repeat(60_000)),
    TINY(6000, 1, n -> n),
    DEEP_HISTORY(12, 100, n -> nested(30, n)),
    COUNTERS(25, 2, n -> object(1500, i -> 1000 + n)),
    SLIDING(100, 15, n -> list(70, i -> List.of(i + n, 0.5)));

    final int contexts;
    final int versions;
    final IntFunction<Object> value;

    Shape(int contexts, int versions, IntFunction<Object> value) {
      this.contexts = contexts;
      this.versions = versions;
      this.value = value;
    }

    Chord fill(Chord chord) {
      for (int context = 0; context < contexts; context++) {
        for (int n = 0; n < versions; n++) {
          chord.set("c" + context, Map.of("v", value.apply(n)));
        }
        if (chord.sync("c" + context, 1) instanceof Sync.Changed answer) {
          answer.delta().changes();
        }
      }
      return chord;
    }
  }

  static final class Bounds {
    public static void main(String[] args) {
      for (Shape shape : Shape.values()) {
        try (ByteStore store = new ByteStore()) {
          Chord cached = Chord.builder().store(store).cacheBytes(BOUND).build();
          System.out.println("cache " + freedByClosing(shape.fill(cached)) + " " + shape);
        }
        Chord bounded = Chord.open("memory:?maxBytes=" + BOUND / 10);
        System.out.println("store " + freedByClosing(shape.fill(bounded)) + " " + shape);
      }
    }
  }

  static final class SmallContexts {
    public static void main(String[] args) {
      Chord chord = Chord.open("memory:");
      for (int context = 0; context < 500; context++) {
        String id = "user:" + context;
        chord.set(id, Map.of("name", "Ann Lee", "status", "online", "seen", 0));
        for (long n = 0; n < 195; n++) {
          chord.update(id, Map.of("seen", 1_900_000_000_000L + n));
        }
      }
      System.out.println("each " + freedByClosing(chord) / 500);
    }
  }

  static final class ManyZeros {
    public static void main(String[] args) {
      fill("memory", Chord.builder().store("memory:"));
      fill("bytes", Chord.builder().store(new ByteStore()));
    }

    private static void fill(String name, ChordBuilder builder) {
      try (Chord chord = builder.timeout(Fixture.PATIENCE).build()) {
        chord.set("c", Map.of("l", List.of()));
        Map<String, Object> zeros = Map.of("l", Collections.nCopies(3_000_000, 0));
        System.out.println(name + " " + chord.update("c", zeros).delta().changes().size());
      }
    }
  }
}
