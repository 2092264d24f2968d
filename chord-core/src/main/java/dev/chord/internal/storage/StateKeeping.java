package dev.chord.internal.storage;

import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.State;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import org.jspecify.annotations.Nullable;

/**
 * All that differs between a store that keeps the engine's own objects and a store of bytes, whose
 * decoded states are cached. The default methods are for the first, which needs no cache.
 */
public sealed interface StateKeeping permits KeptObjects, CachedBytes {
  static StateKeeping of(Store store, Settings settings) {
    return store.capabilities().contains(Capability.KEEPS_OBJECTS)
        ? new KeptObjects(store.capabilities().contains(Capability.BOUNDED))
        : new CachedBytes(settings);
  }

  /** Returns whether the store can keep a caller waiting, so that sharing its calls pays. */
  boolean waits();

  /** Makes the write that commits a draft, and asks other writers to hold back for so long. */
  Proposal propose(Draft draft, long writer, long claimMillis, Deadline deadline);

  /** Returns some recent state, at no cost in I/O. */
  @Nullable State peek(String id, States states);

  /** Returns a state for a near read: a cached one that is recent and has reached a version. */
  default @Nullable State near(String id, long version, States states) {
    return states.read(id);
  }

  /** Begins an exchange with the store about one context. */
  default Visit visit(String id) {
    return Visit.UNCACHED;
  }

  /** Stops near reads from trusting what is cached, unless it is known to be at this mark. */
  default void doubt(String id, @Nullable Mark current) {}

  default void doubtAll() {}

  default void forget(String id) {}

  default void forgetAll() {}

  /** One exchange with the store, from before the question to after the answer. */
  interface Visit {
    Visit UNCACHED = new Visit() {};

    default boolean knowsAnything() {
      return false;
    }

    default @Nullable State state() {
      return null;
    }

    /**
     * Notes what a commit under way will make of the log, so that a read that meets it decodes
     * nothing.
     */
    default void expect(@Nullable State state) {}

    /** Returns the state at a mark, if this instance has made or decoded it meanwhile. */
    default @Nullable State recall(Mark mark) {
      return null;
    }

    /** Caches what the store answered, unless another visit has brought something newer. */
    default void learn(@Nullable State state) {}

    /** Notes a commit, and returns whether commits with shorter gaps have gone on for a length. */
    default boolean endsStreak(long gapNanos, long lengthNanos) {
      return false;
    }
  }
}
