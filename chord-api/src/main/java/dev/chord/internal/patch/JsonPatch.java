package dev.chord.internal.patch;

import dev.chord.api.ConditionFailedException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Node;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An RFC 6902 patch whose form has been checked. */
public final class JsonPatch {
  private static final Set<String> OPS = Set.of("add", "remove", "replace", "move", "copy", "test");

  private record Step(String op, Pointer path, Pointer from, @Nullable Object value) {}

  private final List<Step> steps = new ArrayList<>();

  /** Reads a parsed patch document, or throws {@link InvalidInputException}. */
  public JsonPatch(@Nullable Object document) {
    if (!(document instanceof ListValue operations)) {
      throw new InvalidInputException("A JSON Patch must be a list, not " + Values.kind(document));
    }
    for (Object operation : operations) {
      try {
        steps.add(step(operation));
      } catch (InvalidInputException e) {
        throw inOperation(steps.size(), e);
      }
    }
  }

  private static Step step(@Nullable Object operation) {
    if (!(operation instanceof ObjectValue fields)) {
      throw new InvalidInputException("It must be an object, not " + Values.kind(operation));
    }
    String op = text(fields, "op");
    if (!OPS.contains(op)) {
      throw new InvalidInputException("There is no op " + Values.quote(op));
    }
    Pointer path = Pointer.parse(text(fields, "path"));
    if (op.equals("move") || op.equals("copy")) {
      return new Step(op, path, Pointer.parse(text(fields, "from")), null);
    } else if (!op.equals("remove") && !fields.containsKey("value")) {
      throw new InvalidInputException("It has no 'value'");
    }
    return new Step(op, path, path, fields.get("value"));
  }

  private static String text(ObjectValue fields, String name) {
    if (fields.get(name) instanceof String text) {
      return text;
    }
    throw new InvalidInputException(
        "Its '" + name + "' must be text, not " + Values.kind(fields.find(name)));
  }

  /** Applies all operations, checking the limits after each: copies can double the size. */
  public ObjectValue applyTo(ObjectValue root, Limits limits) {
    for (int i = 0; i < steps.size(); i++) {
      try {
        root = apply(steps.get(i), root, i);
        limits.check(root);
      } catch (InvalidInputException e) {
        throw inOperation(i, e);
      }
    }
    return root;
  }

  private static ObjectValue apply(Step step, ObjectValue root, int number) {
    return switch (step.op()) {
      case "add" -> Paths.add(root, step.path(), step.value());
      case "remove" -> Paths.replace(root, step.path(), Values.ABSENT);
      case "replace" -> Paths.replace(root, step.path(), step.value());
      case "copy" -> Paths.add(root, step.path(), source(step, root));
      case "move" -> move(step, root);
      default -> {
        if (!matches(Paths.find(root, step.path()), step.value())) {
          throw new ConditionFailedException(
              "JSON Patch operation "
                  + number
                  + ": the test failed at "
                  + Values.quote(step.path()));
        }
        yield root;
      }
    };
  }

  private static ObjectValue move(Step step, ObjectValue root) {
    Object value = source(step, root);
    if (step.path().equals(step.from())) {
      return root;
    } else if (step.path().startsWith(step.from())) {
      throw new InvalidInputException("A value cannot be moved into itself");
    }
    return Paths.add(Paths.replace(root, step.from(), Values.ABSENT), step.path(), value);
  }

  private static @Nullable Object source(Step step, ObjectValue root) {
    Object value = Paths.find(root, step.from());
    if (value == Values.ABSENT) {
      throw new InvalidInputException("There is nothing at " + Values.quote(step.from()));
    }
    return value;
  }

  /** The RFC's equality, by which 1 and 1.0 are one number. */
  private static boolean matches(@Nullable Object actual, @Nullable Object expected) {
    if (actual instanceof Number a && expected instanceof Number b) {
      return Numbers.decimal(a).compareTo(Numbers.decimal(b)) == 0;
    }
    Node left = Values.rootOf(actual);
    Node right = Values.rootOf(expected);
    if (left == null || right == null) {
      return Values.equal(actual, expected);
    }
    boolean keyed = actual instanceof ObjectValue;
    if (keyed != expected instanceof ObjectValue || left.count != right.count) {
      return false;
    }
    Cursor a = new Cursor(left);
    Cursor b = new Cursor(right);
    for (int i = 0; i < left.count; i++) {
      if ((keyed && !a.key(i).equals(b.key(i))) || !matches(a.value(i), b.value(i))) {
        return false;
      }
    }
    return true;
  }

  private static InvalidInputException inOperation(int number, InvalidInputException e) {
    return new InvalidInputException("JSON Patch operation " + number + ": " + e.getMessage());
  }
}
