package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.baseline.Floor;
import dev.chord.bench.workload.Expected;
import org.openjdk.jmh.annotations.Benchmark;

/** The back end's bare primitive, which no write on it can beat by much. */
@SuppressWarnings("NullAway.Init")
public class FloorBenchmark extends StoreBenchmark {
  private Floor floor;
  private byte[] last = Floor.record(0);
  private long count;

  @Override
  void prepare(Backend backend) {
    floor = backend.floor();
    floor.reset(last);
  }

  @Benchmark
  public void primitive() {
    byte[] next = Floor.record(++count);
    if (!floor.write(last, next)) {
      throw new IllegalStateException("The back end lost record " + (count - 1));
    }
    last = next;
  }

  @Override
  void verify() {
    Expected.equal("the last record", Floor.number(floor.read()), count);
  }
}
