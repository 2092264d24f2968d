package dev.chord.api;

import dev.chord.tree.Diff;
import dev.chord.tree.Fields;
import dev.chord.tree.ObjectValue;
import dev.chord.tree.Values;
import dev.chord.tree.Wire;
import org.jspecify.annotations.Nullable;

/** The formats that mirror the context's objects and treat a list as one value. */
final class TreeFormats {
  private TreeFormats() {}

  /** In each object, the changed values come first and the objects with changes inside follow. */
  static Fields nested(ObjectValue before, ObjectValue after) {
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

  static Fields mergePatch(Pointer at, ObjectValue before, ObjectValue after) {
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
}
