package dev.chord.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Sync;
import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Shape;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** A write to data of some {@link Shape} and a client's sync, with the bytes and heap they take. */
@SuppressWarnings("NullAway.Init")
public class ShapeBenchmark extends StoreBenchmark {
  /** By store and shape. They do not vary, so a JVM measures them once. */
  private static final Map<List<String>, Sizes> MEASURED = new HashMap<>();

  @Param({
    Shape.FOOTPRINT,
    "series",
    "fill-clear",
    "zeros",
    "leaderboard",
    "chat-window",
    "slide-1000",
    "slide-100000",
    "flags",
    "points",
    "small"
  })
  public String shape;

  private Shape kind;
  private Chord chord;
  private String id;
  private List<Edit> edits;
  private Sizes sizes;
  private long writes;

  /** Bytes, as of the end of one cycle of writes. JMH's own summary adds its iterations up. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Sizes {
    /** The wire form of the lagging client's answer. */
    public long answer;

    /** The wire form of the whole context. */
    public long full;

    /** What one context with its history retains in this JVM. */
    public long heap;

    /** Its log in the store, or 0 if the store keeps objects. */
    public long stored;
  }

  @Override
  void prepare(Backend backend) {
    kind = Shape.named(shape);
    chord = backend.chord();
    id = backend.id(shape);
    sizes = MEASURED.computeIfAbsent(List.of(store, shape), unused -> measure(backend));
    edits = IntStream.range(0, kind.cycle()).mapToObj(kind.edit()).toList();
    chord.set(id, kind.first().get());
    while (writes < kind.behind()) {
      write();
    }
  }

  private Sizes measure(Backend backend) {
    Sizes measured = new Sizes();
    List<String> copies = IntStream.range(0, kind.copies()).mapToObj(n -> id + ":" + n).toList();
    for (String copy : copies) {
      chord.set(copy, kind.first().get());
      IntStream.range(0, kind.cycle()).forEach(n -> chord.write(copy, kind.edit().apply(n)));
    }
    measured.answer = bytes(chord.sync(copies.get(0), 1L + kind.cycle() - kind.behind()));
    measured.full = bytes(chord.sync(copies.get(0)));
    measured.stored = backend.storedBytes(copies.get(0));
    long before = liveHeap();
    copies.forEach(chord::delete);
    measured.heap = (before - liveHeap()) / copies.size();
    return measured;
  }

  private static long bytes(Sync answer) {
    return Json.write(answer).getBytes(UTF_8).length;
  }

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .map(MemoryPoolMXBean::getCollectionUsage)
        .filter(Objects::nonNull)
        .mapToLong(MemoryUsage::getUsed)
        .sum();
  }

  @Benchmark
  public Object writeAndSync(Sizes reported) {
    reported.answer = sizes.answer;
    reported.full = sizes.full;
    reported.heap = sizes.heap;
    reported.stored = sizes.stored;
    Sync answer = chord.sync(id, write().version() - kind.behind());
    return answer instanceof Sync.Changed changed ? changed.delta().changes() : answer;
  }

  private Context write() {
    return chord.write(id, edits.get((int) (writes++ % edits.size()))).context();
  }

  @Override
  void verify() {
    Replica client = new Replica();
    client.apply(chord.sync(id));
    Context head = write();
    client.apply(chord.sync(id, client.revision().orElseThrow()));
    if (head.version() != 1 + writes || !client.data().equals(head.data())) {
      throw new IllegalStateException("Wrong final state: " + id + " at " + head.revision());
    }
    chord.delete(id);
  }
}
