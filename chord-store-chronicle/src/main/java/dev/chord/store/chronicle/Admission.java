package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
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

  /**
   * Admits writes, or refuses them all.
   *
   * @return what to pass to {@link #release} after the commit
   */
  long admit(List<Write> writes, Deadline deadline) {
    long cost = 0;
    for (int i = 0; i < writes.size(); i++) {
      cost += cost(writes.get(i));
    }
    long promise = cost > UNPROMISED_BYTES ? cost : 0;
    long others = promise > 0 ? volume.promised.getAndAdd(promise) : 0;
    long used = volume.records.used();
    long total = used + cost + others;
    boolean admitted = false;
    try {
      admitted = cost == 0 || total <= volume.size || leadsToRoom(writes, total, deadline);
    } finally {
      if (!admitted) {
        release(promise);
      }
    }
    if (!admitted) {
      throw new StoreException(
          "The Chronicle store is full: "
              + used
              + " of its "
              + volume.size
              + " bytes are in use, and the write needs "
              + cost
              + ". Delete contexts, or open it with a larger 'size'");
    }
    return promise;
  }

  void release(long promise) {
    if (promise > 0) {
      volume.promised.addAndGet(-promise);
    }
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
