package dev.chord.internal.runtime;

import dev.chord.api.ChordException;
import dev.chord.api.OverloadedException;
import dev.chord.spi.Deadline;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Supplier;

/**
 * Makes blocking calls for callers who must not block. Each future ends, at the latest by a close.
 */
public final class Background {
  private static final int THREADS = 32;

  private final Executor pool;
  private final Settings settings;
  private final Set<CompletableFuture<?>> open = ConcurrentHashMap.newKeySet();

  public Background(Threads threads, Settings settings) {
    this.pool = threads.pool("async", THREADS);
    this.settings = settings;
  }

  public <T> CompletableFuture<T> call(Supplier<T> call) {
    if (open.size() >= settings.queueLimit()) {
      return CompletableFuture.failedFuture(
          new OverloadedException(settings.queueLimit() + " reads are already waiting"));
    }
    CompletableFuture<T> future = new CompletableFuture<>();
    Deadline deadline = Deadline.after(settings.timeout());
    open.add(future);
    try {
      pool.execute(() -> run(call, future, deadline));
    } catch (RejectedExecutionException closed) {
      close();
    }
    return future;
  }

  @SuppressWarnings("CollectionUndefinedEquality") // Futures are compared by identity.
  private <T> void run(Supplier<T> call, CompletableFuture<T> future, Deadline deadline) {
    try {
      if (deadline.hasPassed()) {
        throw new OverloadedException("The read timed out while it waited for a thread");
      }
      T result = future.isDone() ? null : call.get();
      open.remove(future);
      future.complete(result);
    } catch (Throwable e) {
      open.remove(future);
      future.completeExceptionally(e);
    }
  }

  /** Fails what is left once the threads have stopped. */
  public void close() {
    open.removeIf(
        future ->
            future.completeExceptionally(new ChordException("This Chord is closed"))
                || future.isDone());
  }
}
