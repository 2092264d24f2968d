package dev.chord.internal.expiry;

import dev.chord.api.ChordException;
import dev.chord.internal.bulk.Pages;
import dev.chord.internal.commit.Lanes;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Removes expired contexts for a write that the store has refused, in case it is full of them. */
public final class SpaceFreer {
  /** A refusal can have other causes, so a search that finds nothing is not made again at once. */
  private static final Duration REST = Duration.ofSeconds(30);

  private final Settings settings;
  private final Pages.Source outlines;
  private final Lanes lanes;
  private final Supplier<CleanupRun> runs;
  private final ReentrantLock lock = new ReentrantLock();
  private final AtomicLong successes = new AtomicLong();

  // Guarded by the lock.
  private @Nullable Pages cursor;
  private Deadline restUntil = Deadline.after(Duration.ZERO);

  /** A race can only make a rest longer. */
  private volatile long nextExpiry = Long.MAX_VALUE;

  public SpaceFreer(
      Settings settings, Pages.Source outlines, Lanes lanes, Supplier<CleanupRun> runs) {
    this.settings = settings;
    this.outlines = outlines;
    this.lanes = lanes;
    this.runs = runs;
  }

  /** Notes a deadline that has been written, which ends a rest when it passes. */
  public void expect(long deadline) {
    if (deadline < nextExpiry) {
      nextExpiry = deadline;
    }
  }

  /** Returns whether any was removed, by this thread or by one that it has waited for. */
  public boolean free(Deadline deadline) {
    long before = successes.get();
    try {
      if (CleanupRun.TRIMMING.get()
          || lock.isHeldByCurrentThread()
          || !lock.tryLock(deadline.remainingNanos(), TimeUnit.NANOSECONDS)) {
        return false;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
    try {
      boolean resting = !restUntil.hasPassed() && settings.clock().millis() < nextExpiry;
      return successes.get() != before || (!resting && search(deadline));
    } catch (ChordException e) {
      Logs.debug("No room was made for a write", e);
      cursor = null;
      return false;
    } finally {
      lock.unlock();
    }
  }

  /** Goes on from where the last search stopped, to the end of the next whole round at most. */
  private boolean search(Deadline deadline) {
    CleanupRun run = runs.get();
    boolean wholeRound = false;
    nextExpiry = Long.MAX_VALUE;
    while (run.removed() == 0 && !deadline.hasPassed()) {
      if (cursor == null || !cursor.hasNext()) {
        if (wholeRound) {
          break;
        }
        wholeRound = true;
        // The refused write holds its turn, so waiting for another's could deadlock.
        cursor = outlines.scanWithRepeats("", id -> !lanes.isBusy(id));
      }
      for (Pages.Item live : run.removeExpired(cursor.next())) {
        expect(Objects.requireNonNull(live.state()).lifetime().deadline());
      }
    }
    if (run.removed() > 0) {
      successes.incrementAndGet();
    }
    restUntil = Deadline.after(run.removed() > 0 ? Duration.ZERO : REST);
    return run.removed() > 0;
  }
}
