package dev.chord.spi;

/** Something optional that a {@link Store} declares it can do. Later releases may add more. */
public enum Capability {
  /** It implements {@link Store#commitAtomically}. */
  TRANSACTIONS,

  /** It implements {@link Store#listen}. Without it, subscriptions rely on polling. */
  HINTS,

  /** Its {@link Store#scan} never repeats an id, which saves the engine remembering them. */
  UNIQUE_SCAN,

  /** It has a bound and implements {@link Store#nextEviction}. */
  BOUNDED,

  /**
   * It keeps the very {@link Entry} objects that it is given, never waits for I/O and never answers
   * {@link Outcome.Unknown}. The engine then serialises nothing and keeps no cache.
   */
  KEEPS_OBJECTS
}
