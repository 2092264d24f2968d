package dev.chord.store.hazelcast;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.spi.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/**
 * Makes the calls that do no harm if they run twice, and repeats them until their deadline.
 *
 * <p>It uses none of Hazelcast's asynchronous methods: on up to two cores, each starts a thread.
 */
final class Calls {
  private static final long LONGEST_PAUSE = MILLISECONDS.toNanos(100);
  private static final int LANES = 32;
  private static final int LOCAL_LANES = 4;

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

  /** Makes one call for each item, many at a time, and returns the answers in order. */
  <T, R> List<R> each(List<T> items, Function<T, R> call, Deadline deadline) {
    List<R> answers = repeat(() -> eachOnce(items, call, deadline), deadline);
    if (!items.isEmpty()) {
      link.setSuspect(false);
    }
    return answers;
  }

  /**
   * As {@link #each}, but repeats nothing.
   *
   * @throws dev.chord.api.StoreException if a worker could not be had
   */
  <T, R> List<R> eachOnce(List<T> items, Function<T, R> call, Deadline deadline)
      throws ExecutionException, InterruptedException, TimeoutException {
    boolean alone = link.isAlone();
    if (!alone || items.size() > LANES) {
      return link.workers().map(items, call, alone ? LOCAL_LANES : LANES, deadline);
    }
    // Nothing can hang on the network, and a worker would cost as much again as the call.
    List<R> answers = new ArrayList<>(items.size());
    // Some of Hazelcast's calls swallow an interrupt.
    boolean interrupted = Thread.interrupted();
    try {
      for (T item : items) {
        answers.add(call.apply(item));
      }
    } catch (RuntimeException e) {
      interrupted |= Failures.unwrap(e) instanceof InterruptedException;
      throw new ExecutionException(e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    return answers;
  }

  /** Makes a call on a worker, even on a member that is alone. */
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
}
