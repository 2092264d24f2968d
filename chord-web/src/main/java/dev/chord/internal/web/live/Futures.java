package dev.chord.internal.web.live;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Small helpers for futures. */
public final class Futures {
  private Futures() {}

  /** Starts work on this thread. What it throws fails the future. */
  public static <T> CompletableFuture<T> attempt(Supplier<CompletableFuture<T>> work) {
    return CompletableFuture.completedFuture(work).thenCompose(Supplier::get);
  }

  static <T> void pipe(CompletableFuture<T> from, CompletableFuture<T> to) {
    var unused =
        from.handle(
            (value, failure) ->
                failure == null ? to.complete(value) : to.completeExceptionally(failure));
  }
}
