package dev.chord.internal.expiry;

import dev.chord.Cleanup;
import dev.chord.Operation;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.bulk.Pages;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Threads;
import dev.chord.internal.state.Lifetime;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decides when cleanup runs, and where it goes on. */
public final class CleanupScheduler implements Cleanup {
  private final Calls calls;
  private final Pages.Source source;
  private final Supplier<CleanupRun> runs;
  private final ScheduledExecutorService timer;

  /** Held while a page is read, and not while it is cleaned, which may call the exporter. */
  private final ReentrantLock cursorLock = new ReentrantLock();

  private @Nullable Pages cursor;

  private long intervalMillis;
  private volatile boolean automatic;
  private volatile int limit;
  private volatile @Nullable Future<?> schedule;

  public CleanupScheduler(
      Calls calls,
      Pages.Source source,
      Supplier<CleanupRun> runs,
      Threads threads,
      Duration interval,
      int limit,
      boolean automatic) {
    this.calls = calls;
    this.source = source;
    this.runs = runs;
    this.timer = threads.timer("cleanup");
    this.intervalMillis = Lifetime.millis("The interval", interval);
    this.limit = limit;
    this.automatic = automatic;
  }

  @Override
  public Result run() {
    return calls.run(
        Operation.CLEANUP,
        () -> {
          CleanupRun run = runs.get();
          for (Pages pages = all(); pages.hasNext(); ) {
            run.clean(pages.next());
          }
          return run.finish(true);
        });
  }

  @Override
  public Result run(int most) {
    return run(checked(most), () -> true);
  }

  private Result run(int most, BooleanSupplier goOn) {
    return calls.run(
        Operation.CLEANUP,
        () -> {
          CleanupRun run = runs.get();
          boolean finished = false;
          while (!finished && run.examined() < most && goOn.getAsBoolean()) {
            List<Pages.Item> page;
            cursorLock.lock();
            try {
              // Starting over after each failed page would starve the contexts behind it.
              Pages pages = cursor == null || cursor.isBroken() ? all() : cursor;
              cursor = pages;
              page = pages.next(most - run.examined());
              finished = !pages.hasNext();
              cursor = finished ? null : pages;
            } finally {
              cursorLock.unlock();
            }
            run.clean(page);
          }
          return run.finish(finished);
        });
  }

  private Pages all() {
    return source.scanWithRepeats("", id -> true);
  }

  private void runInBackground() {
    try {
      // Where a tenth had expired, so has a tenth of the rest: waiting would let them pile up.
      Result last;
      do {
        last = run(limit, this::isRunning);
      } while (!last.finishedRound() && last.contextsRemoved() > last.examined() / 10);
    } catch (Throwable e) {
      if (isRunning()) {
        Logs.warn("A cleanup run failed; the next is still due", e);
      }
    }
  }

  /** Starts the background runs, unless they are on or not wanted: a TTL is in use. */
  public void startByItself() {
    if (automatic && schedule == null) {
      synchronized (this) {
        if (automatic && schedule == null) {
          reschedule(true);
        }
      }
    }
  }

  @Override
  public synchronized void start() {
    calls.checkOpen();
    if (schedule == null) {
      reschedule(true);
    }
  }

  /** Ends the current schedule, if there is one, and begins another if the runs are to be on. */
  private void reschedule(boolean on) {
    Future<?> old = schedule;
    if (old != null) {
      old.cancel(false);
    }
    schedule =
        on
            ? timer.scheduleWithFixedDelay(
                this::runInBackground, intervalMillis, intervalMillis, TimeUnit.MILLISECONDS)
            : null;
  }

  @Override
  public synchronized void stop() {
    automatic = false;
    reschedule(false);
  }

  @Override
  public boolean isRunning() {
    return schedule != null;
  }

  @Override
  public synchronized void setInterval(Duration interval) {
    intervalMillis = Lifetime.millis("The interval", interval);
    reschedule(isRunning());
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
