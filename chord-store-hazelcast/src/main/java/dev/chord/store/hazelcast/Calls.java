package dev.chord.store.hazelcast;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.spi.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes the calls that do no harm if they run twice, and repeats them until their deadline. */
final class Calls {
  private static final long LONGEST_PAUSE = MILLISECONDS.toNanos(100);

  private final Link link;
  private final Runnable configure;
  private volatile int configuredAfter;

  private interface Attempt<T> {
    T run() throws ExecutionException, InterruptedException, TimeoutException;
  }

  /**
   * Creates the caller.
   *
   * @param configure what must come first after a disconnect: the client may then have reached a
   *     new cluster, where the first call would create the maps with that cluster's defaults
   */
  Calls(Link link, Runnable configure) {
    this.link = link;
    this.configure = configure;
  }

  /** Returns whether the cluster has answered since the last trouble. */
  boolean isSettled() {
    return !link.isSuspect() && configuredAfter == link.disconnects();
  }

  /** Sends one call for each item before it waits for any, and returns the answers in order. */
  <T> List<@Nullable Object> pipelined(
      List<T> items, Function<T, CompletionStage<?>> call, Deadline deadline) {
    return repeat(
        () -> {
          List<Future<@Nullable Object>> pending = new ArrayList<>(items.size());
          for (T item : items) {
            pending.add(interruptible(call.apply(item)));
          }
          List<@Nullable Object> answers = new ArrayList<>(items.size());
          for (Future<@Nullable Object> answer : pending) {
            answers.add(answer.get(deadline.remainingNanos(), NANOSECONDS));
          }
          link.setSuspect(false);
          return answers;
        },
        deadline);
  }

  /** Makes a call that has no asynchronous form. */
  <T> T blocking(Callable<T> call, Deadline deadline) {
    return repeat(() -> onWorker(call, deadline), deadline);
  }

  private <T> T onWorker(Callable<T> call, Deadline deadline)
      throws ExecutionException, InterruptedException, TimeoutException {
    Future<T> answer = link.workers().submit(call, deadline);
    try {
      return answer.get(deadline.remainingNanos(), NANOSECONDS);
    } finally {
      answer.cancel(true);
    }
  }

  private <T> T repeat(Attempt<T> attempt, Deadline deadline) {
    Throwable earlier = null;
    for (long pause = MILLISECONDS.toNanos(1); ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
      link.checkOpen();
      Throwable failure;
      try {
        int disconnects = link.disconnects();
        if (disconnects != configuredAfter) {
          configuredAfter = onWorker(Executors.callable(configure, disconnects), deadline);
        }
        return attempt.run();
      } catch (InterruptedException e) {
        throw interrupted(e);
      } catch (TimeoutException e) {
        failure = earlier == null ? e : earlier;
      } catch (ExecutionException | RuntimeException e) {
        failure = Failures.unwrap(e);
      }
      link.setSuspect(true);
      if (!Failures.isPassing(failure) || deadline.hasPassed()) {
        throw Failures.certain(failure);
      }
      earlier = failure;
      try {
        NANOSECONDS.sleep(Math.min(pause, deadline.remainingNanos()));
      } catch (InterruptedException e) {
        throw interrupted(e);
      }
    }
  }

  private static RuntimeException interrupted(InterruptedException e) {
    Thread.currentThread().interrupt();
    return Failures.certain(e);
  }

  /** A member's own futures wait on through an interrupt. */
  private static Future<@Nullable Object> interruptible(CompletionStage<?> stage) {
    CompletableFuture<@Nullable Object> answer = new CompletableFuture<>();
    stage.whenCompleteAsync(
        (value, failure) -> {
          if (failure == null) {
            answer.complete(value);
          } else {
            answer.completeExceptionally(failure);
          }
        },
        Runnable::run);
    return answer;
  }
}
