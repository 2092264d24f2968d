package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import dev.chord.bench.workload.Batch;
import dev.chord.bench.workload.Room;
import java.util.concurrent.Executor;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** The single-context scenario with empty actions: what the pool alone costs either way. */
@SuppressWarnings("NullAway.Init")
public class PoolBenchmark extends Defaults {
  @Param("memory")
  public String store;

  private Backend backend;

  @Setup
  public void open() {
    backend = Backend.acquire(store);
  }

  @Benchmark
  public void handOver() throws InterruptedException {
    await(1);
    await(Room.PARTICIPANTS);
  }

  private void await(int tasks) throws InterruptedException {
    Executor pool = backend.pool();
    Batch batch = new Batch(tasks);
    for (int i = 0; i < tasks; i++) {
      pool.execute(batch::done);
    }
    batch.await();
  }

  @TearDown
  public void close() {
    backend.close();
  }
}
