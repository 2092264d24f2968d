package dev.chord;

/**
 * What one {@link Chord} instance has done since it was opened. Immutable; only Chord implements
 * it.
 */
public interface Stats {

  /** Returns how many gets found their context. */
  long hits();

  /** Returns how many gets did not. */
  long misses();

  /** Returns how many versions were written. */
  long writes();

  /** Returns how many commits lost a race and were tried again. */
  long conflicts();

  /** Returns how many syncs were answered with the whole context. */
  long syncFull();

  /** Returns how many syncs were answered with a delta. */
  long syncChanged();

  /** Returns how many syncs found the client up to date. */
  long syncUnchanged();

  /** Returns how many syncs found no context. */
  long syncMissing();

  /** Returns how many expired contexts were removed or written over. */
  long expirations();

  /** Returns how many contexts were removed to keep a store within its bound. */
  long evictions();
}
