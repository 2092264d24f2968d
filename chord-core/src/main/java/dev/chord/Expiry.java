package dev.chord;

import java.time.Duration;
import java.util.Optional;

/**
 * When contexts expire. An expired context is invisible at once, by the builder's clock, and {@link
 * Cleanup} frees its space. Nothing here makes a version. Thread-safe; only Chord implements it.
 */
public interface Expiry {

  /**
   * Makes a context expire this long from now, in place of the builder's {@code contextTtl}. Later
   * writes leave that moment as it is.
   *
   * @return whether the context exists
   * @throws dev.chord.api.InvalidInputException if the TTL is not positive
   */
  boolean expire(String id, Duration ttl);

  /**
   * Starts a context's TTL again, be it its own or the builder's.
   *
   * @return whether the context exists
   */
  boolean touch(String id);

  /**
   * Exempts a context from expiry, also from the builder's {@code contextTtl}.
   *
   * @return whether the context exists
   */
  boolean never(String id);

  /**
   * Returns the time that a context has left; empty if it does not expire.
   *
   * @throws dev.chord.api.ContextNotFoundException if it does not exist
   */
  Optional<Duration> remaining(String id);
}
