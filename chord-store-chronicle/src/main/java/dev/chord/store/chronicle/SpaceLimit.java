package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.List;

/**
 * Decides whether a write fits. The map has a third more room than its size says, so the answer
 * does not depend on which segment a record falls in, and a full store can still do what frees
 * space.
 */
final class SpaceLimit {
  /** An entry this small changes no data: it sets an expiry, or comes before a {@code take}. */
  private static final int EXPIRY_BYTES = 55;

  /** Enough to remove a few dozen keys. */
  private static final int SMALL_BYTES = 512;

  /** Up to this cost, the writes under way cannot overshoot by much, so none is set aside. */
  private static final long UNCOUNTED_BYTES = 8192;

  private final OpenMap openMap;
  private final Store store;
  private final long keyBytes;

  SpaceLimit(OpenMap openMap, Store store, String namespace) {
    this.openMap = openMap;
    this.store = store;
    // Besides the namespace and the id, a blob's key has a kind, a length and a name.
    keyBytes = namespace.length() + 32L;
  }

  /** Commits one write, or several atomically, if there is room for them. */
  Outcome commit(List<Write> writes, Deadline deadline) {
    long cost = 0;
    for (int i = 0; i < writes.size(); i++) {
      cost += cost(writes.get(i));
    }
    boolean large = cost > UNCOUNTED_BYTES;
    long others = large ? openMap.pendingBytes.getAndAdd(cost) : 0;
    try {
      long taken = openMap.records.used() + others;
      if (cost > 0
          && taken + cost > openMap.size
          && !fitsInReserve(writes, taken, cost, deadline)) {
        return conflictOrRefusal(writes, cost, deadline);
      }
      return writes.size() == 1
          ? store.commit(writes.get(0), deadline)
          : store.commitAtomically(writes, deadline);
    } finally {
      if (large) {
        openMap.pendingBytes.addAndGet(-cost);
      }
    }
  }

  /** A stale write gets its conflict first: the retry may be smaller, or change nothing. */
  private Outcome conflictOrRefusal(List<Write> writes, long cost, Deadline deadline) {
    for (Write write : writes) {
      Outcome outcome = store.commit(new Write.Check(write.id(), write.expected()), deadline);
      if (outcome instanceof Outcome.Conflict) {
        return outcome;
      }
    }
    throw new StoreException(
        "The Chronicle store is full: "
            + openMap.records.used()
            + " of its "
            + openMap.size
            + " bytes are in use, and the write needs "
            + cost
            + ". Delete or expire contexts, or open it with a larger 'size'");
  }

  private long cost(Write write) {
    Entry entry = write.entry();
    if (entry == null) {
      return 0;
    }
    long key = keyBytes + write.id().length();
    return entry.size() / Records.MAX_VALUE_BYTES * Records.cost(key + Records.MAX_VALUE_BYTES)
        + Records.cost(key + entry.size() % Records.MAX_VALUE_BYTES);
  }

  /**
   * Returns whether writes may go beyond the size. Those that lead to free space must, but a store
   * cannot see what an entry does: emptying a context adds its removals to the history, like any
   * change. So the less that writes add to contexts that exist, the further they may go, and larger
   * ones cannot use up the room that smaller ones need.
   *
   * @param taken the space in use, and set aside for other writes
   */
  private boolean fitsInReserve(List<Write> writes, long taken, long cost, Deadline deadline) {
    long size = openMap.size;
    // A snapshot lies beside the log that it replaces, for a moment.
    if (taken + cost > size + size / 4) {
      return false;
    }
    long growth = 0;
    long largest = 0;
    for (Write write : writes) {
      Entry entry = write.entry();
      if (entry == null) {
        continue;
      } else if (write.expected() == null) {
        return false;
      }
      long added = entry.size();
      if (write instanceof Write.Replace || added > SMALL_BYTES) {
        long log = logBytes(write.id(), deadline);
        added = write instanceof Write.Replace ? Math.max(0, added - log) : added;
        if (added > Math.max(log, SMALL_BYTES)) {
          return false;
        }
      }
      growth += added;
      largest = Math.max(largest, added);
    }
    long reserve =
        largest <= EXPIRY_BYTES ? size / 8 : largest <= SMALL_BYTES ? size * 3 / 32 : size / 16;
    return growth == 0 || taken + growth <= size + reserve;
  }

  private long logBytes(String id, Deadline deadline) {
    return store.read(id, null, deadline).entries().stream().mapToLong(Entry::size).sum();
  }
}
