package dev.chord.internal.commit;

import dev.chord.api.Context;
import dev.chord.api.CorruptDataException;
import dev.chord.api.Revision;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.edit.PlannedEdit;
import dev.chord.internal.state.Draft;
import dev.chord.internal.storage.Hints;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ways to delete one context. */
public record Removals(Store store, Duration timeout, Writes writes, Hints hints) {

  /** Deletes a context whatever it holds, even if that cannot be read. */
  public boolean delete(String id) {
    try {
      return writes.remove(id, Removals::removing);
    } catch (CorruptDataException damaged) {
      store.purge(id, Deadline.after(timeout));
      hints.unsure(id);
      return true;
    }
  }

  /** The operation that deletes, and says whether there was a context. */
  public static boolean removing(Draft draft) {
    boolean existed = draft.context() != null;
    draft.remove(false);
    return existed;
  }

  /** Commits an operation in place of a context that was found damaged. */
  public <T> T replaceDamaged(String id, Function<Draft, T> operation) {
    delete(id);
    return writes.execute(id, operation, false);
  }

  /** Deletes a context, at a revision if one is given, and returns it. */
  public Optional<Context> take(String id, @Nullable Revision expected) {
    try {
      // The removal is recorded in the log first, so that a lost reply cannot hide whose it was.
      return take(id, expected, true);
    } catch (StoreUnavailableException | CorruptDataException e) {
      throw e;
    } catch (StoreException noRoomForTheRecord) {
      return take(id, expected, false);
    }
  }

  private Optional<Context> take(String id, @Nullable Revision expected, boolean leaveRecord) {
    Function<Draft, Optional<Context>> taking =
        draft -> {
          if (expected != null) {
            PlannedEdit.checkRevision(draft, expected);
          }
          Context context = draft.context();
          if (context != null) {
            draft.removeExactly(leaveRecord);
          }
          return Optional.ofNullable(context);
        };
    return writes.execute(id, taking, true);
  }
}
