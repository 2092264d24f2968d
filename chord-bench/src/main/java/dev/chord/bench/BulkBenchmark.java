package dev.chord.bench;

import dev.chord.Chord;
import dev.chord.api.ManualClock;
import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Expected;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.BenchmarkParams;

/**
 * One pass over many small contexts, in a heap that could not hold them decoded. Each pass has a
 * Chord of its own, so that it finds nothing in the cache.
 */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 1)
@Measurement(iterations = 3)
@Fork(jvmArgs = {"-Xms128m", "-Xmx128m"})
@SuppressWarnings("NullAway.Init")
public class BulkBenchmark extends Defaults {
  /** In the future, so that by the real clock no context has expired when all are removed. */
  private static final Instant START = Instant.parse("2100-01-01T00:00:00Z");

  private static final Duration TTL = Duration.ofDays(1);
  private static final int PAGE = 1_000;

  /** A store that outlives the Chord that filled it. */
  @Param("redis")
  public String store;

  @Param({"20000", "200000"})
  public int count;

  private Backend backend;
  private Path file;
  private ManualClock clock;
  private Chord chord;
  private long left;

  @Setup
  public void open() {
    backend = Backend.acquire(store);
    file = backend.scratch().resolve(count + ".jsonl");
  }

  @Setup(Level.Iteration)
  public void prepare(BenchmarkParams run) {
    clock = new ManualClock(START);
    boolean loading = run.getBenchmark().endsWith(".load");
    try (Chord helper = connect()) {
      if (!loading) {
        fill(helper);
      } else {
        if (!Files.exists(file)) {
          fill(helper);
          helper.dump(file);
        }
        helper.contexts().clear();
      }
    }
    chord = connect();
    left = count;
  }

  private Chord connect() {
    return Chord.builder()
        .store(backend.privateUri())
        .clock(clock)
        .contextTtl(TTL)
        .autoCleanup(false)
        .timeout(Duration.ofSeconds(60))
        .build();
  }

  /** The contexts that are there are the first so many, so only the rest is written. */
  private void fill(Chord helper) {
    long present = helper.contexts().count();
    if (present > count) {
      helper.contexts().clear();
      present = 0;
    }
    Map<String, Map<String, Object>> page = new HashMap<>();
    for (long number = present + 1; number <= count; number++) {
      page.put("session:" + number, session(number));
      if (page.size() == PAGE || number == count) {
        helper.contexts().setAll(page);
        page.clear();
      }
    }
  }

  private static Map<String, Object> session(long number) {
    return Map.of(
        "number",
        number,
        "name",
        "Participant " + number,
        "avatar_url",
        "https://cdn.example.com/avatars/256/user_" + number + ".png",
        "status",
        "online",
        "settings",
        Map.of("theme", "dark", "language", "en-US", "notify", true));
  }

  @Benchmark
  public void stream() {
    long sum =
        chord.contexts().stream()
            .mapToLong(context -> context.at("/number", Long.class).orElseThrow())
            .sum();
    Expected.equal("the sum of the streamed numbers", sum, count * (count + 1L) / 2);
  }

  @Benchmark
  public void dump() {
    Expected.equal("the number dumped", chord.dump(file), count);
  }

  @Benchmark
  public void load() {
    Expected.equal("the number loaded", chord.load(file).loaded(), count);
  }

  /** Every context has expired. */
  @Benchmark
  public void cleanup() {
    clock.advance(TTL.multipliedBy(2));
    Expected.equal("the number removed", chord.cleanup().run().contextsRemoved(), count);
    left = 0;
  }

  @TearDown(Level.Iteration)
  public void verify() {
    try (Chord measured = chord) {
      // Back in time, so that a context which is only expired counts as one that is left.
      clock.set(START);
      Expected.equal("the number of contexts", measured.contexts().count(), left);
    }
  }

  @TearDown
  public void close() {
    backend.close();
  }
}
