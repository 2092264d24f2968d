package dev.chord.internal.mailbox;

import dev.chord.Operation;
import dev.chord.internal.commit.Request;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One queued command.
 *
 * @param future its outcome
 * @param work gives the outcome: by running the command, or from a write that has been committed
 * @param write the write to commit first, if it is one
 * @param kind what observers are told of a write
 */
record QueuedCommand<T>(
    CompletableFuture<T> future, Supplier<T> work, @Nullable Request<T> write, Operation kind) {

  static <T> QueuedCommand<T> command(Supplier<T> work) {
    return new QueuedCommand<>(new CompletableFuture<>(), work, null, Operation.COMPUTE);
  }

  static <T> QueuedCommand<T> write(Request<T> write, Operation kind) {
    return new QueuedCommand<>(new CompletableFuture<>(), write::result, write, kind);
  }

  void finish() {
    T result;
    try {
      result = work.get();
    } catch (Throwable e) {
      future.completeExceptionally(e);
      return;
    }
    future.complete(result);
  }
}
