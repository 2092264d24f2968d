package dev.chord.internal.subscription;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Work that runs on an executor, never twice at once, and once more after each signal. However many
 * signals come, at most one task is queued.
 */
final class SerialTask {
  private static final int IDLE = 0;
  private static final int RUNNING = 1;
  private static final int WANTED = 2;

  private final AtomicInteger state = new AtomicInteger();
  private final Executor executor;
  private final Runnable work;

  SerialTask(Executor executor, Runnable work) {
    this.executor = executor;
    this.work = work;
  }

  void signal() {
    if (state.get() != WANTED && state.getAndSet(WANTED) == IDLE) {
      executor.execute(this::runClaimed);
    }
  }

  private void runClaimed() {
    state.set(RUNNING);
    try {
      work.run();
    } finally {
      release();
    }
  }

  /** Keeps the work from running until {@link #release}, and returns true, if it is idle. */
  boolean tryHold() {
    return state.compareAndSet(IDLE, RUNNING);
  }

  void release() {
    if (!state.compareAndSet(RUNNING, IDLE)) {
      executor.execute(this::runClaimed);
    }
  }
}
