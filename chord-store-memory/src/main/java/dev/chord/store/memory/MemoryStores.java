package dev.chord.store.memory;

import dev.chord.api.InvalidInputException;
import dev.chord.spi.Store;

/** Makes memory stores as objects, which several {@code Chord} instances can share. */
public final class MemoryStores {
  private MemoryStores() {}

  /** Returns an empty store that never drops a context. */
  public static Store create() {
    return new MemoryStore(null);
  }

  /**
   * Returns an empty store that evicts the least used contexts when it is past a bound. {@code
   * Long.MAX_VALUE} is no bound.
   *
   * @param maxBytes the size of all data and kept deltas as JSON; the heap taken is at most ten
   *     times that, as a context that would take more counts as larger
   * @throws InvalidInputException if a bound is less than 1
   */
  public static Store bounded(long maxContexts, long maxBytes) {
    if (maxContexts < 1 || maxBytes < 1) {
      throw new InvalidInputException("maxContexts and maxBytes must be 1 or more");
    }
    return maxContexts == Long.MAX_VALUE && maxBytes == Long.MAX_VALUE
        ? create()
        : new MemoryStore(new Bound(maxContexts, maxBytes));
  }
}
