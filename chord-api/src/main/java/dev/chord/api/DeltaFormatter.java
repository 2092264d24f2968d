package dev.chord.api;

/**
 * Turns a delta into what a client wants. {@link DeltaFormatters} has the built-in ones. An
 * implementation must be thread-safe.
 *
 * @param <T> the formatted form
 */
@FunctionalInterface
public interface DeltaFormatter<T> {

  /** Returns the delta's formatted form. */
  T format(Delta delta);
}
