package dev.chord.store.redis;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;

/**
 * Runs rare work, such as connecting, on a thread that ends with it. Netty leaves a thread-local on
 * each thread that calls it. On a thread of a server's pool, that would keep the application's
 * class loader alive after the store has closed.
 */
final class Threads {
  private Threads() {}

  static void start(Runnable task) {
    daemon(task, "task").start();
  }

  static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, "chord-redis-" + name);
    thread.setDaemon(true);
    return thread;
  }

  static <T> CompletableFuture<T> supply(Supplier<T> task) {
    return CompletableFuture.supplyAsync(task, Threads::start);
  }

  /** Waits for the task, even on an interrupted thread, and throws what it throws. */
  static <T> T call(Supplier<T> task) {
    try {
      return supply(task).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
