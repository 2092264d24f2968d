package dev.chord.internal.web.live;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Work that runs never twice at once, and once more after any number of signals. A run lasts until
 * {@link #done}, which can come later and from another thread.
 */
final class Pump {
  private static final int IDLE = 0;
  private static final int RUNNING = 1;
  private static final int WANTED = 2;

  private final AtomicInteger state = new AtomicInteger();
  private final Executor executor;
  private final Runnable run;

  Pump(Executor executor, Runnable work) {
    this.executor = executor;
    run =
        () -> {
          state.set(RUNNING);
          work.run();
        };
  }

  void signal() {
    if (state.getAndSet(WANTED) == IDLE) {
      executor.execute(run);
    }
  }

  /** Signals, and saves the change of threads if the work can start now. */
  void runHere() {
    if (state.getAndSet(WANTED) == IDLE) {
      run.run();
    }
  }

  void done() {
    if (!state.compareAndSet(RUNNING, IDLE)) {
      executor.execute(run);
    }
  }
}
