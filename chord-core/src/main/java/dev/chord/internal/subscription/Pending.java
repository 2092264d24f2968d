package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.StoreUnavailableException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The futures that wait for the store. Each ends: at the latest by the timeout, or by a close. */
final class Pending {
  private final ScheduledExecutorService timer;
  private final Duration timeout;
  private final Set<CompletableFuture<?>> open = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  Pending(ScheduledExecutorService timer, Duration timeout) {
    this.timer = timer;
    this.timeout = timeout;
  }

  // The tidying does not throw, and futures are compared by identity.
  @SuppressWarnings({"FutureReturnValueIgnored", "CollectionUndefinedEquality"})
  <T> CompletableFuture<T> create() {
    CompletableFuture<T> future = new CompletableFuture<>();
    open.add(future);
    future.whenComplete((result, failure) -> open.remove(future));
    try {
      Future<?> alarm =
          timer.schedule(() -> expire(future), timeout.toNanos(), TimeUnit.NANOSECONDS);
      future.whenComplete((result, failure) -> alarm.cancel(false));
    } catch (RejectedExecutionException timerHasStopped) {
      abandon(future);
    }
    if (closed) {
      abandon(future);
    }
    return future;
  }

  private void expire(CompletableFuture<?> future) {
    future.completeExceptionally(
        new StoreUnavailableException(
            "The store did not answer within " + timeout.toMillis() + " ms"));
  }

  private static void abandon(CompletableFuture<?> future) {
    future.completeExceptionally(new ChordException("This Chord is closed"));
  }

  void close() {
    closed = true;
    open.forEach(Pending::abandon);
  }

  /** Returns a future's result, or throws its failure as it is. */
  static <T> T await(CompletableFuture<T> future) {
    try {
      return future.isDone() ? future.join() : future.get();
    } catch (ExecutionException | CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause
          ? cause
          : new ChordException("The read failed", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StoreUnavailableException("Interrupted while waiting for the store", e);
    }
  }
}
