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
final class Admission {
  /** The engine appends an entry this small before it deletes a context that it hands over. */
  private static final int TINY_ENTRY_BYTES = 46;

  /** Up to this cost, the writes under way cannot overshoot by much, so none is set aside. */
  private static final long UNPROMISED_BYTES = 8192;

  private final Volume volume;
  private final Store store;
  private final long keyBytes;

  Admission(Volume volume, Store store, String namespace) {
    this.volume = volume;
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
    boolean large = cost > UNPROMISED_BYTES;
    long others = large ? volume.promised.getAndAdd(cost) : 0;
    try {
      long total = volume.records.used() + others + cost;
      if (cost > 0 && total > volume.size && !leadsToRoom(writes, total, deadline)) {
        return conflictOrRefusal(writes, cost, deadline);
      }
      return writes.size() == 1
          ? store.commit(writes.get(0), deadline)
          : store.commitAtomically(writes, deadline);
    } finally {
      if (large) {
        volume.promised.addAndGet(-cost);
      }
    }
  }

  /** A write made from a stale head is not the final one, which may be smaller or none at all. */
  private Outcome conflictOrRefusal(List<Write> writes, long cost, Deadline deadline) {
    for (Write write : writes) {
      Outcome outcome = store.commit(new Write.Check(write.id(), write.expected()), deadline);
      if (outcome instanceof Outcome.Conflict) {
        return outcome;
      }
    }
    throw new StoreException(
        "The Chronicle store is full: "
            + volume.records.used()
            + " of its "
            + volume.size
            + " bytes are in use, and the write needs "
            + cost
            + ". Delete contexts, or open it with a larger 'size'");
  }

  private long cost(Write write) {
    Entry entry =
        write instanceof Write.Append append
            ? append.entry()
            : write instanceof Write.Replace replace ? replace.entry() : null;
    if (entry == null) {
      return 0;
    }
    long key = keyBytes + write.id().length();
    return entry.size() / Records.MAX_VALUE_BYTES * Records.cost(key + Records.MAX_VALUE_BYTES)
        + Records.cost(key + entry.size() % Records.MAX_VALUE_BYTES);
  }

  /** Returns whether the writes may use the reserve, as they free space or prepare to. */
  private boolean leadsToRoom(List<Write> writes, long total, Deadline deadline) {
    if (total > volume.size + volume.size / 8) {
      return false;
    }
    for (Write write : writes) {
      if (write instanceof Write.Append append && append.entry().size() > TINY_ENTRY_BYTES) {
        return false;
      }
      if (write instanceof Write.Replace replace && !shrinks(replace, deadline)) {
        return false;
      }
    }
    return true;
  }

  private boolean shrinks(Write.Replace replace, Deadline deadline) {
    return replace.expected() != null
        && store.read(replace.id(), null, deadline).entries().stream().mapToLong(Entry::size).sum()
            >= replace.entry().size();
  }
}
