package dev.chord.live;

import dev.chord.engine.Threads;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;

/** Runs listeners on a few threads, and on more while some are stuck in one. */
final class ElasticPool implements Executor {
  static final long TICK_MILLIS = 25;

  private static final int BASE = Math.max(2, Runtime.getRuntime().availableProcessors());
  private static final int MOST = 2048;

  private final ThreadPoolExecutor pool;

  /** For each busy thread, the tick in which its task began. */
  private final Map<Thread, Long> busy = new ConcurrentHashMap<>();

  private volatile Long tick = 0L;

  ElasticPool(Threads threads) {
    pool = threads.pool("listener", BASE);
    pool.setMaximumPoolSize(MOST);
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(
        () -> {
          busy.put(Thread.currentThread(), tick);
          try {
            task.run();
          } finally {
            busy.remove(Thread.currentThread());
          }
        });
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
    if (wanted != pool.getCorePoolSize()) {
      pool.setCorePoolSize(wanted);
    }
  }

  boolean isIdle() {
    return busy.isEmpty() && pool.getQueue().isEmpty();
  }
}
