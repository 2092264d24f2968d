package dev.chord.internal.subscription;

import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Work that runs on an executor, never twice at once, and once more after each signal. However many
 * signals come, at most one task is queued.
 */
final class SerialTask implements Runnable {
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
      submit();
    }
  }

  private void submit() {
    try {
      executor.execute(this);
    } catch (RejectedExecutionException | OutOfMemoryError closedOrNoThread) {
      state.set(IDLE);
    }
  }

  @Override
  public void run() {
    state.set(RUNNING);
    try {
      work.run();
    } finally {
      if (!state.compareAndSet(RUNNING, IDLE)) {
        submit();
      }
    }
  }
}
