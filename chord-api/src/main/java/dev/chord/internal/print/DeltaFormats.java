package dev.chord.internal.print;

import dev.chord.api.Change;
import dev.chord.api.Delta;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.internal.diff.Diff;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The built-in formats of a delta, as {@code DeltaFormatters} describes them. */
public final class DeltaFormats {
  private DeltaFormats() {}

  /** In each object, the changed values come first and the objects with changes inside follow. */
  public static Fields nested(ObjectValue before, ObjectValue after) {
    Fields values = new Fields();
    Fields objects = new Fields();
    for (Change change : Diff.byKey(before, after)) {
      String key = change.pointer().segments().get(0);
      if (change.value() instanceof ObjectValue now
          && change.oldValue() instanceof ObjectValue old) {
        objects.and(key, nested(old, now));
      } else if (change.action() == Change.Action.ADDED
          && change.value() instanceof ObjectValue now
          && !now.isEmpty()) {
        objects.and(key, nested(ObjectValue.EMPTY, now));
      } else {
        values.and(key, Wire.change(new Fields(), change));
      }
    }
    objects.forEach(values::and);
    return values;
  }

  public static Fields mergePatch(Pointer at, ObjectValue before, ObjectValue after) {
    Fields patch = new Fields();
    for (Change change : Diff.byKey(before, after)) {
      String key = change.pointer().segments().get(0);
      Object value = change.value();
      if (value instanceof ObjectValue now) {
        value = mergePatch(at.child(key), objectOrEmpty(change.oldValue()), now);
      } else if (value == null && change.action() != Change.Action.REMOVED) {
        throw new InvalidInputException(
            "A merge patch cannot set "
                + Values.quote(at.child(key))
                + " to null; use the JSON Patch format");
      }
      patch.and(key, value);
    }
    return patch;
  }

  private static ObjectValue objectOrEmpty(@Nullable Object value) {
    return value instanceof ObjectValue object ? object : ObjectValue.EMPTY;
  }

  public static Fields flat(Delta delta) {
    return new Fields()
        .and("version", delta.version())
        .and("changes", delta.changes().stream().map(change -> row(delta, change)).toList());
  }

  private static Fields row(Delta delta, Change change) {
    Fields row = new Fields().and("context_id", delta.contextId());
    return Wire.change(row.and("key", change.pointer().segments()), change);
  }

  public static List<Map<String, @Nullable Object>> jsonPatch(Delta delta) {
    return new Operations(delta.changes()).stream().toList();
  }
}
