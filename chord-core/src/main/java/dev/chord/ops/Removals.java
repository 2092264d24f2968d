package dev.chord.ops;

import dev.chord.api.Context;
import dev.chord.api.CorruptDataException;
import dev.chord.api.Revision;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.engine.Engine;
import dev.chord.engine.PlannedEdit;
import java.util.Objects;
import java.util.Optional;

/** The deletes that depend on what they delete. */
public final class Removals {
  private Removals() {}

  public static boolean deleteAt(Engine engine, String id, Revision expected) {
    Objects.requireNonNull(expected, "expected");
    return engine.executeAlone(
        id,
        draft -> {
          PlannedEdit.checkRevision(draft, expected);
          return Engine.removing(draft);
        });
  }

  /** Records the removal in the log first, so that a lost reply cannot hide who got the context. */
  public static Optional<Context> take(Engine engine, String id) {
    try {
      return take(engine, id, !engine.keepsObjects());
    } catch (StoreUnavailableException | CorruptDataException e) {
      throw e;
    } catch (StoreException noRoomForTheRecord) {
      return take(engine, id, false);
    }
  }

  private static Optional<Context> take(Engine engine, String id, boolean leaveRecord) {
    return engine.executeAlone(
        id,
        draft -> {
          Context context = draft.context();
          if (context != null) {
            draft.remove(leaveRecord);
          }
          return Optional.ofNullable(context);
        });
  }
}
