package dev.chord;

import dev.chord.api.Context;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Some of a store's contexts, chosen anew by each call that uses them. Such a call reads page by
 * page, in no order, and is not atomic: it meets once each context that is there throughout.
 * Immutable; only Chord implements it.
 */
public interface Selection {

  /**
   * Returns those whose id begins with this text, and with any earlier prefix. The store does this
   * filtering.
   */
  Selection withPrefix(String prefix);

  /** Returns those whose id passes a test; the others are not read. */
  Selection whereId(Predicate<? super String> test);

  /** Returns those that pass a test. */
  Selection where(Predicate<? super Context> test);

  /** Returns their ids, lazily. The stream need not be closed. */
  Stream<String> ids();

  /** Returns the contexts, lazily. The stream need not be closed. */
  Stream<Context> stream();

  /** Returns how many there are. */
  long count();

  /**
   * Deletes them, and returns how many. A context that changes after it passed {@link #where} is
   * tested again. If this throws, some may have been deleted.
   */
  long delete();
}
