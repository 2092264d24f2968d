package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The lock of a share of the contexts, and their latest heads. No other process has the file, so
 * what is remembered here is exact.
 */
final class Stripe {
  static final int COUNT = 128;
  private static final int REMEMBERED = 64;

  private final ReentrantLock lock = new ReentrantLock();
  private final HeadSlots.@Nullable Stored[] recent = new HeadSlots.Stored[REMEMBERED];
  private final HeadSlots slots;
  private boolean closed;

  Stripe(HeadSlots slots) {
    this.slots = slots;
  }

  static int indexOf(String id) {
    return hash(id) & (COUNT - 1);
  }

  private static int placeOf(String id) {
    return (hash(id) / COUNT) & (REMEMBERED - 1);
  }

  private static int hash(String id) {
    int hash = id.hashCode();
    return (hash ^ (hash >>> 16)) & Integer.MAX_VALUE;
  }

  /** Takes the lock, and with it the assurance that the map stays open. */
  void lock(Deadline deadline) {
    try {
      if (!lock.tryLock() && !lock.tryLock(deadline.remainingNanos(), TimeUnit.NANOSECONDS)) {
        throw new StoreUnavailableException(
            "The Chronicle store was still busy, as during a flush, when the time ran out");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new StoreUnavailableException("Interrupted while waiting for the Chronicle store", e);
    }
    if (closed) {
      lock.unlock();
      throw closedError();
    }
  }

  static StoreException closedError() {
    return new StoreException("The Chronicle store is closed");
  }

  void unlock() {
    lock.unlock();
  }

  /** Waits for the lock's holder, and turns away all who come later. */
  void close() {
    lock.lock();
    try {
      closed = true;
    } finally {
      lock.unlock();
    }
  }

  HeadSlots.Stored find(Keys keys, String id) {
    HeadSlots.Stored stored = recent[placeOf(id)];
    if (stored == null
        || !stored.id.equals(id)
        || !stored.keys.namespace().equals(keys.namespace())) {
      stored = slots.find(keys, id);
      remember(stored);
    }
    return stored;
  }

  void remember(HeadSlots.Stored stored) {
    recent[placeOf(stored.id)] = stored;
  }

  /** Called before a swap, which may fail half way. */
  void forget(String id) {
    recent[placeOf(id)] = null;
  }
}
