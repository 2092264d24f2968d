package dev.chord.ops;

import dev.chord.Cleanup;
import dev.chord.Operation;
import dev.chord.api.InvalidInputException;
import dev.chord.engine.Engine;
import dev.chord.engine.Logs;
import dev.chord.state.Lifetime;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Decides when cleanup runs, and where it goes on. */
public final class Cleaner implements Cleanup {
  private final Engine engine;
  private final ScheduledExecutorService timer;

  /** Held while a page is read, and not while it is cleaned, which may call the exporter. */
  private final ReentrantLock cursorLock = new ReentrantLock();

  private @Nullable Pages cursor;

  private long intervalMillis;
  private boolean automatic;
  private volatile int limit;
  private volatile @Nullable Future<?> schedule;

  public Cleaner(Engine engine, Duration interval, int limit, boolean automatic) {
    this.engine = engine;
    this.timer = engine.threads.timer("cleanup");
    this.intervalMillis = Lifetime.millis("The interval", interval);
    this.limit = limit;
    this.automatic = automatic;
    if (engine.settings.rules().contextMillis() > 0) {
      startByItself();
    } else {
      engine.effects.onFirstTtl(this::startByItself);
    }
  }

  @Override
  public Result run() {
    return engine.run(
        Operation.CLEANUP,
        () -> {
          Sweep sweep = new Sweep(engine);
          for (Pages pages = all(); pages.hasNext(); ) {
            sweep.clean(pages.next());
          }
          return sweep.finish(true);
        });
  }

  @Override
  public Result run(int most) {
    return run(checked(most), () -> true);
  }

  private Result run(int most, BooleanSupplier goOn) {
    return engine.run(
        Operation.CLEANUP,
        () -> {
          Sweep sweep = new Sweep(engine);
          boolean finished = false;
          while (!finished && sweep.examined() < most && goOn.getAsBoolean()) {
            List<Pages.Item> page;
            cursorLock.lock();
            try {
              // Starting over after each failed page would starve the contexts behind it.
              Pages pages = cursor == null || cursor.isBroken() ? all() : cursor;
              cursor = pages;
              page = pages.next(most - sweep.examined());
              finished = !pages.hasNext();
              cursor = finished ? null : pages;
            } finally {
              cursorLock.unlock();
            }
            sweep.clean(page);
          }
          return sweep.finish(finished);
        });
  }

  private Pages all() {
    return Pages.scanWithRepeats(engine, "", id -> true);
  }

  private void runInBackground() {
    try {
      run(limit, this::isRunning);
    } catch (Throwable e) {
      if (isRunning()) {
        Logs.warn("A cleanup run failed; the next is still due", e);
      }
    }
  }

  private synchronized void startByItself() {
    if (automatic && schedule == null) {
      reschedule();
    }
  }

  @Override
  public synchronized void start() {
    engine.checkOpen();
    if (schedule == null) {
      reschedule();
    }
  }

  private void reschedule() {
    cancel();
    schedule =
        timer.scheduleWithFixedDelay(
            this::runInBackground, intervalMillis, intervalMillis, TimeUnit.MILLISECONDS);
  }

  private void cancel() {
    Future<?> old = schedule;
    if (old != null) {
      old.cancel(false);
    }
  }

  @Override
  public synchronized void stop() {
    automatic = false;
    cancel();
    schedule = null;
  }

  @Override
  public boolean isRunning() {
    return schedule != null;
  }

  @Override
  public synchronized void setInterval(Duration interval) {
    intervalMillis = Lifetime.millis("The interval", interval);
    if (schedule != null) {
      reschedule();
    }
  }

  @Override
  public void setLimit(int most) {
    limit = checked(most);
  }

  private static int checked(int most) {
    if (most < 1) {
      throw new InvalidInputException("A cleanup's limit must be 1 or more, not " + most);
    }
    return most;
  }
}
