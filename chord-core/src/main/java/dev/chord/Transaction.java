package dev.chord;

import dev.chord.api.Commit;
import dev.chord.api.Context;
import java.util.Map;
import java.util.Optional;

/**
 * The named contexts as they were at one moment, with this transaction's writes on top. It works
 * only within the function given to {@link Chord#transaction}, on that thread. An id that the
 * transaction did not name is an {@link dev.chord.api.InvalidInputException}. Only Chord implements
 * it.
 *
 * <p>All writes to one context make one version. So each {@link Commit} has the delta since the
 * transaction began, and the last one for a context is the one that is stored.
 */
public interface Transaction {

  /** Returns a named context, if it exists. */
  Optional<Context> get(String id);

  /** Edits a named context. If it throws, the transaction is as it was. */
  Commit write(String id, Edit edit);

  /** Writes as {@link Chord#set} does. */
  default Commit set(String id, Map<String, ?> data) {
    return write(id, Edit.set(data));
  }

  /** Writes as {@link Chord#update} does. */
  default Commit update(String id, Map<String, ?> changes) {
    return write(id, Edit.update(changes));
  }

  /** Deletes a named context, and returns whether it existed. */
  boolean delete(String id);
}
