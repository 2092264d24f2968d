package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The lock for the contexts whose ids hash to it, and a cache of their heads. No other process has
 * the file, so the cache is never stale.
 */
final class LockStripe {
  static final int COUNT = 128;
  private static final int CACHED_HEADS = 64;

  private final ReentrantLock lock = new ReentrantLock();
  private final HeadSlots.@Nullable Current[] recent = new HeadSlots.Current[CACHED_HEADS];
  private final HeadSlots slots;
  private boolean closed;

  LockStripe(HeadSlots slots) {
    this.slots = slots;
  }

  static int indexOf(String id) {
    return hash(id) & (COUNT - 1);
  }

  private static int placeOf(String id) {
    return (hash(id) / COUNT) & (CACHED_HEADS - 1);
  }

  private static int hash(String id) {
    int hash = id.hashCode();
    return (hash ^ (hash >>> 16)) & Integer.MAX_VALUE;
  }

  /** Takes the lock. The map is not closed or exchanged while any stripe is locked. */
  void lock(Deadline deadline) {
    try {
      if (!lock.tryLock() && !lock.tryLock(deadline.remainingNanos(), TimeUnit.NANOSECONDS)) {
        throw new StoreUnavailableException(
            "The Chronicle store was still busy, as during a flush, when the time ran out");
      }
    } catch (InterruptedException e) {
      throw interruptedError(e);
    }
    if (closed) {
      lock.unlock();
      throw closedError();
    }
  }

  /** Also restores the thread's interrupt status. */
  static StoreException interruptedError(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new StoreUnavailableException(
        "Interrupted while waiting for the Chronicle store", cause);
  }

  static StoreException closedError() {
    return new StoreException("The Chronicle store is closed");
  }

  void unlock() {
    lock.unlock();
  }

  /** Waits for the lock's holder, and makes each later {@link #lock} fail. */
  void close() {
    lock.lock();
    try {
      closed = true;
    } finally {
      lock.unlock();
    }
  }

  HeadSlots.Current find(Keys keys, String id) {
    HeadSlots.Current current = recent[placeOf(id)];
    if (current == null
        || !current.id.equals(id)
        || !current.keys.namespace().equals(keys.namespace())) {
      current = slots.find(keys, id);
      remember(current);
    }
    return current;
  }

  void remember(HeadSlots.Current current) {
    recent[placeOf(current.id)] = current;
  }

  /** Called before a swap, which may fail half way. */
  void forget(String id) {
    recent[placeOf(id)] = null;
  }
}
