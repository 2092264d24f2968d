package dev.chord.bench;

import dev.chord.bench.backend.Backend;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/** A benchmark that runs on every store, and checks its final state. */
@SuppressWarnings("NullAway.Init")
public abstract class StoreBenchmark extends Defaults {
  /** One of these, or a store's URI. */
  @Param({
    "memory",
    "chronicle",
    "hazelcast-embedded",
    "hazelcast-client",
    "redis",
    "redis-cluster"
  })
  public String store;

  private Backend backend;

  abstract void prepare(Backend backend) throws InterruptedException;

  /** Throws unless the store holds what the calls so far should have left. */
  abstract void verify();

  @Setup
  public void open(BenchmarkParams run) throws InterruptedException {
    if (run.getThreads() != 1) {
      throw new IllegalArgumentException(
          "One JMH thread drives a benchmark; size its pool with -D" + Backend.THREADS_PROPERTY);
    }
    backend = Backend.acquire(store);
    prepare(backend);
  }

  @TearDown
  public void close() {
    try {
      verify();
    } finally {
      backend.close();
    }
  }
}
