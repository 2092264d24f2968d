package dev.chord.tck;

import java.util.concurrent.CompletionService;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Runs a task on several threads that start together. */
final class Race {
  interface Task {
    void run(int thread) throws Exception;
  }

  private Race() {}

  /** Returns when all have finished. The first failure interrupts the others, and is thrown. */
  static void run(int threads, Task task) throws InterruptedException {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      CompletionService<Integer> results = new ExecutorCompletionService<>(pool);
      CyclicBarrier start = new CyclicBarrier(threads);
      for (int i = 0; i < threads; i++) {
        int thread = i;
        Future<Integer> unused =
            results.submit(
                () -> {
                  start.await();
                  task.run(thread);
                  return thread;
                });
      }
      for (int i = 0; i < threads; i++) {
        results.take().get();
      }
    } catch (ExecutionException e) {
      throw new AssertionError("A racing thread failed: " + e.getCause(), e.getCause());
    } finally {
      pool.shutdownNow();
      pool.awaitTermination(1, TimeUnit.MINUTES);
    }
  }

  /** Ends a loop that waits for another thread's progress, once that thread has failed. */
  static void checkRunning() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }
}
