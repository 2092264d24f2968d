package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/**
 * Asks servers of which any can answer. The next one is asked as soon as one fails or is slow, so
 * that a server that hangs costs a moment and not the deadline.
 */
final class FirstAnswer {
  private static final long HEAD_START_NANOS = MILLISECONDS.toNanos(250);

  private FirstAnswer() {}

  /**
   * Returns the first answer.
   *
   * @param name what a message calls the servers
   * @param first the index of the server to begin with, taken modulo their number
   * @param ask runs on a thread of its own for each server, and throws if that has no answer
   * @throws StoreException if none has an answer by the deadline
   */
  static <S, T> T of(
      String name, List<S> servers, int first, Function<S, T> ask, Deadline deadline) {
    BlockingQueue<CompletableFuture<T>> ended = new LinkedBlockingQueue<>();
    StoreException failure = null;
    int asked = 0;
    for (int failed = 0; failed < servers.size() && !deadline.hasPassed(); ) {
      long wait = deadline.remainingNanos();
      if (asked < servers.size()) {
        S server = servers.get(Math.floorMod(first + asked++, servers.size()));
        CompletableFuture<T> attempt = Threads.supply(() -> ask.apply(server));
        var unused = attempt.whenComplete((answer, thrown) -> ended.add(attempt));
        wait = Math.min(wait, HEAD_START_NANOS);
      }
      try {
        CompletableFuture<T> attempt = ended.poll(wait, NANOSECONDS);
        if (attempt != null) {
          return attempt.get();
        }
      } catch (ExecutionException e) {
        failed++;
        // A wrong password says more than a server that is down.
        if (failure == null || failure instanceof StoreUnavailableException) {
          failure = Failures.ofConnecting(name, e);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw Failures.ofNoReply(name, e);
      }
    }
    throw failure != null ? failure : Failures.ofConnecting(name, new TimeoutException());
  }
}
