package dev.chord.internal.runtime;

import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** One instance's daemon threads. They start when first needed, and are gone after a close. */
public final class Threads {
  private final List<ExecutorService> pools = new ArrayList<>();
  private final List<Thread> threads = new ArrayList<>();
  private boolean closed;

  /** Returns a pool whose idle threads end. Its users each queue at most one task. */
  public ThreadPoolExecutor pool(String name, int size) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            size, size, 30, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), factory(name));
    pool.allowCoreThreadTimeOut(true);
    return register(pool);
  }

  /** Returns a pool that starts a task at once. Spare threads soon end. */
  public ThreadPoolExecutor onDemand(String name) {
    return register(
        new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 2, TimeUnit.SECONDS, new SynchronousQueue<>(), factory(name)));
  }

  public ScheduledThreadPoolExecutor timer(String name) {
    ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, factory(name));
    timer.setRemoveOnCancelPolicy(true);
    return register(timer);
  }

  private synchronized <T extends ExecutorService> T register(T pool) {
    pools.add(pool);
    if (closed) {
      pool.shutdown();
    }
    return pool;
  }

  private ThreadFactory factory(String name) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      Thread thread =
          new Thread(null, task, "chord-" + name + "-" + count.incrementAndGet(), 0, false);
      thread.setDaemon(true);
      synchronized (this) {
        threads.removeIf(old -> old.getState() == Thread.State.TERMINATED);
        threads.add(thread);
      }
      return thread;
    };
  }

  /** Interrupts the threads and waits for them; but not for the caller, if it is one of them. */
  public void close(Duration timeout) {
    boolean interrupted = Thread.interrupted();
    List<ExecutorService> stopping;
    synchronized (this) {
      closed = true;
      stopping = List.copyOf(pools);
    }
    stopping.forEach(ExecutorService::shutdownNow);
    List<Thread> ending;
    synchronized (this) {
      ending = new ArrayList<>(threads);
    }
    if (ending.remove(Thread.currentThread())) {
      // Its own pool has just interrupted it.
      boolean unused = Thread.interrupted();
    }
    Deadline deadline = Deadline.after(timeout);
    for (Thread thread : ending) {
      try {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadline.remainingNanos());
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
