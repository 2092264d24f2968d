package dev.chord.internal.patch;

import dev.chord.api.Change;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads and edits at a pointer. A path that does not fit is an {@link InvalidInputException}. */
public final class Paths {
  private enum Mode {
    /** The parents exist; in a list, the value goes in before the index. */
    ADD,
    /** The value exists. */
    EXISTING,
    /** Missing parents become objects; in a list, {@code -} is a new last element. */
    CREATE
  }

  private final Pointer pointer;
  private final List<String> segments;
  private final Mode mode;
  private final UnaryOperator<@Nullable Object> function;

  private Paths(Pointer pointer, Mode mode, UnaryOperator<@Nullable Object> function) {
    this.pointer = pointer;
    this.segments = pointer.segments();
    this.mode = mode;
    this.function = function;
  }

  /** Returns the value at the pointer, or {@link Values#ABSENT}. */
  public static @Nullable Object find(@Nullable Object root, Pointer pointer) {
    Object value = root;
    for (String segment : pointer.segments()) {
      value = child(value, segment);
    }
    return value;
  }

  /** Returns a member or element, or {@link Values#ABSENT}. */
  public static @Nullable Object child(@Nullable Object parent, String segment) {
    if (parent instanceof ObjectValue object) {
      return object.find(segment);
    } else if (parent instanceof ListValue list) {
      int index = index(segment, list);
      return index >= 0 && index < list.size() ? list.get(index) : Values.ABSENT;
    }
    return Values.ABSENT;
  }

  /** Adds as RFC 6902 does. */
  public static ObjectValue add(ObjectValue root, Pointer pointer, @Nullable Object value) {
    return new Paths(pointer, Mode.ADD, old -> value).run(root);
  }

  /** Replaces a value that must exist; {@link Values#ABSENT} removes it. */
  public static ObjectValue replace(ObjectValue root, Pointer pointer, @Nullable Object value) {
    return new Paths(pointer, Mode.EXISTING, old -> value).run(root);
  }

  /** Maps the value, or {@link Values#ABSENT}, at the pointer, making the objects on the way. */
  public static ObjectValue compute(
      ObjectValue root, Pointer pointer, UnaryOperator<@Nullable Object> function) {
    return new Paths(pointer, Mode.CREATE, function).run(root);
  }

  /** Applies one change of a diff, without looking at its old value. */
  public static ObjectValue apply(ObjectValue root, Change change) {
    return switch (change.action()) {
      case ADDED -> add(root, change.pointer(), change.value());
      case MODIFIED -> replace(root, change.pointer(), change.value());
      case REMOVED -> replace(root, change.pointer(), Values.ABSENT);
    };
  }

  /** Applies changes, each only where it finds its old value. */
  public static ObjectValue applyChecked(ObjectValue root, List<Change> changes) {
    for (Change change : changes) {
      if (!fits(root, change)) {
        throw new ConditionFailedException(
            "The data is not what the delta applies to, at " + Values.quote(change.pointer()));
      }
      root = apply(root, change);
    }
    return root;
  }

  private static boolean fits(ObjectValue data, Change change) {
    Object found = find(data, change.pointer());
    if (change.action() != Change.Action.ADDED) {
      return Values.equal(found, change.oldValue());
    }
    List<String> segments = change.pointer().segments();
    return found == Values.ABSENT
        || find(data, Pointer.of(segments.subList(0, segments.size() - 1))) instanceof List;
  }

  private ObjectValue run(ObjectValue root) {
    if (segments.size() > Limits.MAX_DEPTH) {
      throw misfit("it is deeper than any context may be");
    }
    Object result = edit(root, 0);
    if (result instanceof ObjectValue object) {
      return object;
    }
    throw new InvalidInputException("A context must be an object, not " + Values.kind(result));
  }

  private @Nullable Object edit(@Nullable Object value, int level) {
    if (level == segments.size()) {
      if (value == Values.ABSENT && mode == Mode.EXISTING) {
        throw misfit("there is nothing there");
      }
      return function.apply(value);
    }
    String segment = segments.get(level);
    if (value instanceof ObjectValue object) {
      return object.with(segment, edit(object.find(segment), level + 1));
    } else if (value instanceof ListValue list) {
      int index = index(segment, list);
      boolean inserts = mode == Mode.ADD && level + 1 == segments.size();
      if (index < 0 || index > list.size()) {
        throw misfit(Values.quote(segment) + " is no index in a list of " + list.size());
      } else if (inserts || index == list.size()) {
        Object added = edit(Values.ABSENT, level + 1);
        return added == Values.ABSENT ? list : list.inserting(index, added);
      }
      return list.with(index, edit(list.get(index), level + 1));
    } else if (value == Values.ABSENT && mode == Mode.CREATE) {
      Object added = edit(Values.ABSENT, level + 1);
      return added == Values.ABSENT ? added : ObjectValue.EMPTY.with(segment, added);
    }
    Pointer parent = Pointer.of(segments.subList(0, level));
    throw misfit("there is " + Values.kind(value) + " at " + Values.quote(parent));
  }

  /** Reads an index as RFC 6901 spells it, with {@code -} as the size; or returns -1. */
  private static int index(String segment, ListValue list) {
    if (segment.equals("-")) {
      return list.size();
    } else if (segment.isEmpty()
        || segment.length() > 9
        || (segment.length() > 1 && segment.charAt(0) == '0')) {
      return -1;
    }
    int index = 0;
    for (int i = 0; i < segment.length(); i++) {
      int digit = segment.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      index = index * 10 + digit;
    }
    return index;
  }

  private InvalidInputException misfit(String problem) {
    return new InvalidInputException(
        "The path " + Values.quote(pointer) + " does not fit the data: " + problem);
  }
}
