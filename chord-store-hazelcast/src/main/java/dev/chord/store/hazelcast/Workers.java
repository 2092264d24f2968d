package dev.chord.store.hazelcast;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/**
 * Threads for Hazelcast's calls, which block with no timeout. With them a caller can leave at its
 * deadline, and a batch can have many calls in flight.
 */
final class Workers {
  private static final int MOST_CALLS = 256;

  private final Semaphore places = new Semaphore(MOST_CALLS);
  private final AtomicInteger started = new AtomicInteger();
  private final ThreadPoolExecutor pool =
      new ThreadPoolExecutor(
          0, Integer.MAX_VALUE, 30, SECONDS, new SynchronousQueue<>(), this::newThread);

  /**
   * Starts a call. Cancelling the future interrupts it.
   *
   * @throws StoreException if it was not started
   */
  <T> Future<T> submit(Callable<T> call, Deadline deadline) {
    try {
      if (!places.tryAcquire(deadline.remainingNanos(), NANOSECONDS)) {
        throw new StoreUnavailableException(
            "Hazelcast has yet to answer " + MOST_CALLS + " earlier calls");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.certain(e);
    }
    FutureTask<T> task = new FutureTask<>(call);
    boolean running = false;
    try {
      running =
          launch(
              () -> {
                try {
                  task.run();
                } finally {
                  places.release();
                }
              });
    } finally {
      if (!running) {
        places.release();
      }
    }
    if (!running) {
      throw new StoreException("The Hazelcast store is closed");
    }
    return task;
  }

  /** Applies a call to each item on up to so many threads, and returns the answers in order. */
  <T, R> List<R> map(List<T> items, Function<T, R> call, int width, Deadline deadline)
      throws ExecutionException, InterruptedException, TimeoutException {
    int size = items.size();
    List<R> answers = new ArrayList<>(Collections.nCopies(size, null));
    AtomicInteger next = new AtomicInteger();
    Runnable drain =
        () -> {
          for (int i = next.getAndIncrement(); i < size; i = next.getAndIncrement()) {
            answers.set(i, call.apply(items.get(i)));
          }
        };
    List<Future<?>> lanes = new ArrayList<>();
    try {
      while (lanes.size() < Math.min(size, width) && next.get() < size) {
        lanes.add(submit(Executors.callable(drain), deadline));
      }
      for (Future<?> lane : lanes) {
        lane.get(deadline.remainingNanos(), NANOSECONDS);
      }
      return answers;
    } finally {
      next.set(size);
      lanes.forEach(lane -> lane.cancel(true));
    }
  }

  /** Starts a chore at once, unless these workers are closed, and returns whether it did. */
  boolean launch(Runnable chore) {
    try {
      pool.execute(chore);
      return true;
    } catch (RejectedExecutionException closed) {
      return false;
    }
  }

  void close() {
    pool.shutdownNow();
    try {
      if (!pool.awaitTermination(2, SECONDS)) {
        Link.LOG.log(System.Logger.Level.DEBUG, "A call to Hazelcast outlasts its store");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Thread newThread(Runnable work) {
    Thread thread =
        new Thread(null, work, "chord-hazelcast-" + started.incrementAndGet(), 0, false);
    thread.setDaemon(true);
    return thread;
  }
}
