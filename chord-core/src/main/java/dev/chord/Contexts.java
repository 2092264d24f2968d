package dev.chord;

import dev.chord.api.Commit;
import dev.chord.api.Context;
import java.util.Collection;
import java.util.Map;

/**
 * All of a store's contexts, and the calls that work on many. They are pipelined on remote stores,
 * and the builder's timeout applies to each page. Thread-safe; only Chord implements it.
 */
public interface Contexts extends Selection {

  /** Returns those of the ids that exist, in the order given. */
  Map<String, Context> getAll(Collection<String> ids);

  /**
   * Sets several contexts, each atomically, and returns their commits in the order given. All input
   * is checked first; if the store then fails, some may have been set.
   */
  Map<String, Commit> setAll(Map<String, ? extends Map<String, ?>> contexts);

  /**
   * Creates all the contexts if none exists, as one {@linkplain Chord#transaction transaction}.
   *
   * @return whether it did
   */
  boolean setAllIfAbsent(Map<String, ? extends Map<String, ?>> contexts);

  /** Deletes several contexts, and returns how many existed. If it throws, some may be gone. */
  long deleteAll(Collection<String> ids);

  /** Deletes every context of this store's namespace, and returns how many. */
  default long clear() {
    return delete();
  }
}
