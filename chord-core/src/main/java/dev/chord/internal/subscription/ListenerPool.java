package dev.chord.internal.subscription;

import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Threads;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;

/** Runs listeners on a few threads, and on more while some are stuck in one. */
final class ListenerPool implements Executor {
  static final long TICK_MILLIS = 25;

  private static final int BASE = Math.max(2, Runtime.getRuntime().availableProcessors());
  private static final int MOST = 2048;

  private final ThreadPoolExecutor pool;

  /** For each busy thread, the tick in which its task began. */
  private final Map<Thread, Long> busy = new ConcurrentHashMap<>();

  private volatile Long tick = 0L;

  ListenerPool(Threads threads) {
    pool = threads.pool("listener", BASE);
    pool.setMaximumPoolSize(MOST);
  }

  @Override
  public void execute(Runnable task) {
    Runnable tracked =
        () -> {
          busy.put(Thread.currentThread(), tick);
          try {
            task.run();
          } finally {
            busy.remove(Thread.currentThread());
          }
        };
    try {
      pool.execute(tracked);
    } catch (OutOfMemoryError noThread) {
      // The system's limit on threads can lie below MOST. The task waits for one that there is.
      if (!pool.getQueue().contains(tracked)) {
        pool.getQueue().add(tracked);
      }
    }
  }

  /** Called by one timer, every {@link #TICK_MILLIS}. */
  void adjust() {
    long last = tick;
    tick = last + 1;
    // A thread that is merely short of processor time would gain nothing from company.
    long stuck =
        busy.entrySet().stream()
            .filter(
                each ->
                    each.getValue()
                        < (each.getKey().getState() == Thread.State.RUNNABLE ? last - 8 : last))
            .count();
    int wanted = (int) Math.min(BASE + 2 * stuck, MOST);
    try {
      if (wanted != pool.getCorePoolSize()) {
        pool.setCorePoolSize(wanted);
      } else if (!pool.getQueue().isEmpty()) {
        pool.prestartCoreThread();
      }
    } catch (OutOfMemoryError noThread) {
      // A throw would cancel the timer's task for good.
      Logs.debug("Listeners wait for a thread", noThread);
    }
  }

  boolean isIdle() {
    return busy.isEmpty() && pool.getQueue().isEmpty();
  }
}
