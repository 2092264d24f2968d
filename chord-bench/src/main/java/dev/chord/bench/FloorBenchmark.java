package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.baseline.Counter;
import org.openjdk.jmh.annotations.Benchmark;

/** The back end's bare primitive, which no write on it can beat by much. */
@SuppressWarnings("NullAway.Init")
public class FloorBenchmark extends StoreBenchmark {
  private Counter counter;
  private long count;

  @Override
  void prepare(Backend backend) {
    counter = backend.counter("alone");
  }

  @Benchmark
  public void primitive() {
    counter.increment();
    count++;
  }

  @Override
  void verify() {
    counter.expect(count);
  }
}
