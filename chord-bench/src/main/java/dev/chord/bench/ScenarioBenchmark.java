package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Scenario;
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;

/** Setting rooms and then acting on them concurrently. One operation is the whole batch. */
@BenchmarkMode(Mode.SampleTime)
@SuppressWarnings("NullAway.Init")
public class ScenarioBenchmark extends ComparedBenchmark {
  /** One room with 50 actions, or 100 rooms with 10 each. */
  @Param({"single", "multiple"})
  public String contexts;

  /** Direct calls from the pool, or writes through each context's mailbox. */
  @Param({"stateless", "stateful"})
  public String calls;

  /** Clients sync from version 1, or from 10 versions behind. */
  @Param({"first", "behind"})
  public String clients;

  private Scenario scenario;

  @Override
  void prepare(Backend backend) {
    Scenario.Size size = Scenario.Size.named(contexts);
    List<String> ids =
        IntStream.range(0, size.rooms())
            .mapToObj(room -> backend.id(contexts + ":" + room))
            .toList();
    scenario =
        new Scenario(
            backend.rooms(way),
            backend.pool(),
            ids,
            size.actions(),
            is(calls, "stateful", "stateless"),
            is(clients, "behind", "first"));
  }

  private static boolean is(String value, String yes, String no) {
    if (!value.equals(yes) && !value.equals(no)) {
      throw new IllegalArgumentException("Expected " + yes + " or " + no + ", not " + value);
    }
    return value.equals(yes);
  }

  @Benchmark
  public void batch() throws InterruptedException {
    scenario.play();
  }

  @Override
  void verify() {
    scenario.verify();
  }
}
