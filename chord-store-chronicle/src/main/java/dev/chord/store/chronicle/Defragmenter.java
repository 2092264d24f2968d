package dev.chord.store.chronicle;

import static java.lang.System.Logger.Level.INFO;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Helps a write that is within the store's size and yet finds no gap for a record, because
 * Chronicle never moves one. The map is defragmented on a thread of its own, so that the write can
 * keep its deadline. That leaves about a quarter of each segment in one piece, so it is rare.
 */
final class Defragmenter {
  private static final System.Logger LOG = System.getLogger(ChronicleStore.class.getName());

  private final LiveCopier copier;
  private final Records records;
  private final long size;
  private volatile int count;
  private @Nullable Future<?> latest;

  /** After a run that did not help, the next waits until no more than this is in use. */
  private volatile long worthwhileUpTo = Long.MAX_VALUE;

  Defragmenter(LiveCopier copier, Records records, long size) {
    this.copier = copier;
    this.records = records;
    this.size = size;
  }

  /** Returns how many runs have succeeded. */
  int count() {
    return count;
  }

  /**
   * Tries a write again once the map is defragmented.
   *
   * @param countBefore the {@link #count} before the write's first try
   */
  Outcome retry(Supplier<Outcome> write, int countBefore, Deadline deadline) {
    try {
      runAfter(countBefore).get(deadline.remainingNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      throw new StoreUnavailableException(
          "The Chronicle store was still being defragmented when the time ran out", e);
    } catch (InterruptedException e) {
      throw LockStripe.interruptedError(e);
    } catch (ExecutionException e) {
      throw new StoreException(
          "The Chronicle store is full: its free space is in pieces too small for this write, and"
              + " joining them failed with "
              + e.getCause(),
          e.getCause());
    }
    try {
      return write.get();
    } catch (Records.NoGapException e) {
      waitForDeletes();
      throw e;
    }
  }

  private synchronized Future<?> runAfter(int countBefore) {
    if (latest != null && (!latest.isDone() || count != countBefore)) {
      return latest;
    } else if (records.used() > worthwhileUpTo) {
      throw new Records.NoGapException();
    }
    FutureTask<?> run = new FutureTask<>(this::run);
    Thread thread = new Thread(run, "chord-chronicle-defragmenter");
    thread.setDaemon(true);
    thread.start();
    latest = run;
    return run;
  }

  private int run() throws Exception {
    LOG.log(INFO, "Defragmenting a Chronicle store with {0} bytes in use", records.used());
    worthwhileUpTo = Long.MAX_VALUE;
    try {
      copier.defragment();
    } catch (Records.NoGapException e) {
      waitForDeletes();
      throw e;
    }
    synchronized (this) {
      return ++count;
    }
  }

  private void waitForDeletes() {
    worthwhileUpTo = records.used() - size / 16;
  }
}
