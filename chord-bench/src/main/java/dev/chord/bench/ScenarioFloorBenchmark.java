package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.baseline.Counter;
import dev.chord.bench.workload.Batch;
import dev.chord.bench.workload.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;

/**
 * A scenario's batch as bare calls from the same pool: the primitive for each write, and a read for
 * each sync. Each write has a record of its own, so that none waits for another or is tried again.
 */
@BenchmarkMode(Mode.SampleTime)
@SuppressWarnings("NullAway.Init")
public class ScenarioFloorBenchmark extends StoreBenchmark {
  @Param({"single", "multiple"})
  public String contexts;

  private final List<Counter> counters = new ArrayList<>();
  private final List<Runnable> sets = new ArrayList<>();
  private final List<Runnable> actions = new ArrayList<>();
  private Executor pool;
  private long played;

  @Override
  void prepare(Backend backend) {
    pool = backend.pool();
    Scenario.Size size = Scenario.Size.named(contexts);
    for (int room = 0; room < size.rooms(); room++) {
      Counter set = counter(backend);
      sets.add(set::increment);
      for (int index = 0; index < size.actions(); index++) {
        actions.add(
            Scenario.isSync(index) ? () -> set.expect(played) : counter(backend)::increment);
      }
    }
  }

  private Counter counter(Backend backend) {
    Counter counter = backend.counter(contexts + ":" + counters.size());
    counters.add(counter);
    return counter;
  }

  @Benchmark
  public void batch() throws InterruptedException {
    played++;
    await(sets);
    await(actions);
  }

  private void await(List<Runnable> calls) throws InterruptedException {
    Batch batch = new Batch(calls.size());
    for (Runnable call : calls) {
      pool.execute(
          () -> {
            try {
              call.run();
              batch.done();
            } catch (RuntimeException e) {
              batch.failed(e);
            }
          });
    }
    batch.await();
  }

  @Override
  void verify() {
    counters.forEach(counter -> counter.expect(played));
  }
}
