package dev.chord.internal.web.live;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;

/**
 * Work that runs never twice at once, and once more after any number of signals. A run lasts until
 * {@link #done}, which can come later and from another thread.
 *
 * <p>It is a superclass with a plain field because a broadcast finds each client's objects out of
 * the processor's cache, and pays for every one that it visits.
 */
abstract class Pump {
  private static final int IDLE = 0;
  private static final int RUNNING = 1;
  private static final int WANTED = 2;
  private static final AtomicIntegerFieldUpdater<Pump> STATE =
      AtomicIntegerFieldUpdater.newUpdater(Pump.class, "state");

  final Executor executor;

  @SuppressWarnings("UnusedVariable") // STATE reads it.
  private volatile int state;

  Pump(Executor executor) {
    this.executor = executor;
  }

  abstract void work();

  /** Has the work run soon. */
  final void signal() {
    if (STATE.getAndSet(this, WANTED) == IDLE) {
      executor.execute(this::run);
    }
  }

  /** Signals, and saves the change of threads if the work can start now. */
  final void runHere() {
    if (STATE.getAndSet(this, WANTED) == IDLE) {
      run();
    }
  }

  final void done() {
    if (!STATE.compareAndSet(this, RUNNING, IDLE)) {
      executor.execute(this::run);
    }
  }

  private void run() {
    STATE.set(this, RUNNING);
    work();
  }
}
