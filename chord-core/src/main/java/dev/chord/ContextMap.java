package dev.chord;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import java.util.function.UnaryOperator;

/**
 * A live view of a context's keys, or of those of an object in it. Each call reads or writes the
 * context; a write is atomic and makes at most one version, and the first that adds a key creates
 * the context. Iterators show one version, and write through. Thread-safe; only Chord implements
 * it.
 *
 * <p>Null is no key and no value here, and a key that holds JSON {@code null} is not in the view.
 * Functions may run more than once. Values are converted as by {@link dev.chord.api.Context#as};
 * one that cannot be read as {@code V}, or anything but an object at the path, is an {@link
 * dev.chord.api.InvalidInputException}.
 *
 * @param <V> the type that values are read as
 */
public interface ContextMap<V> extends ConcurrentMap<String, V> {

  /**
   * Returns a key's value.
   *
   * @throws dev.chord.api.KeyNotFoundException if it has none
   */
  V getOrThrow(String key);

  /**
   * Maps a key's value, and returns the new one.
   *
   * @throws dev.chord.api.KeyNotFoundException if it has none
   */
  V updateOrThrow(String key, UnaryOperator<V> function);

  /** Returns those of the keys that are there, with their values in one version. */
  Map<String, V> getAll(Collection<String> keys);

  /** Removes several keys, and returns how many were there. */
  int removeAll(Collection<String> keys);

  /** Removes several keys, and returns those that were there with their values. */
  Map<String, V> split(Collection<String> keys);

  /** Adds to a whole number, which starts at 0, and returns the sum. */
  default long increment(String key, long amount) {
    return increment(key, amount, 0);
  }

  /**
   * Adds to a whole number, or to {@code start} if the key is not there, and returns the sum.
   *
   * @throws dev.chord.api.InvalidInputException if the value or the sum is not a {@code long}
   */
  long increment(String key, long amount, long start);
}
