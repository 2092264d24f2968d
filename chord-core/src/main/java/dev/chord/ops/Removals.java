package dev.chord.ops;

import dev.chord.api.Context;
import dev.chord.api.CorruptDataException;
import dev.chord.api.Revision;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.engine.Engine;
import dev.chord.engine.PlannedEdit;
import dev.chord.state.Draft;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/** The deletes that depend on what they delete. */
public final class Removals {
  private Removals() {}

  public static boolean deleteAt(Engine engine, String id, Revision expected) {
    Objects.requireNonNull(expected, "expected");
    return remove(engine, id, draft -> PlannedEdit.checkRevision(draft, expected)).isPresent();
  }

  public static Optional<Context> take(Engine engine, String id) {
    return remove(engine, id, draft -> {});
  }

  /** Records the removal in the log first, so that a lost reply cannot hide whose it was. */
  private static Optional<Context> remove(Engine engine, String id, Consumer<Draft> condition) {
    try {
      return remove(engine, id, condition, !engine.keepsObjects());
    } catch (StoreUnavailableException | CorruptDataException e) {
      throw e;
    } catch (StoreException noRoomForTheRecord) {
      return remove(engine, id, condition, false);
    }
  }

  private static Optional<Context> remove(
      Engine engine, String id, Consumer<Draft> condition, boolean leaveRecord) {
    return engine.executeAlone(
        id,
        draft -> {
          condition.accept(draft);
          Context context = draft.context();
          if (context != null) {
            draft.removeExactly(leaveRecord);
          }
          return Optional.ofNullable(context);
        });
  }
}
