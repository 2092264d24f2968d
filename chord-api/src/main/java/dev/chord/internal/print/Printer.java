package dev.chord.internal.print;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.chord.api.Change;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.binding.Holders;
import dev.chord.internal.binding.Keys;
import dev.chord.internal.print.Text.Place;
import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Refusal;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes compact JSON, the same for the same input. It leaves only records and POJOs to Jackson,
 * whose generator costs a small answer several times what its diff does.
 */
public final class Printer {
  private static final int MAX_DEPTH = 1000;

  private final Text out;

  private Printer(Text out) {
    this.out = out;
  }

  /** Returns the JSON text; with {@code forHtml}, one that cannot end or confuse a script. */
  public static String print(@Nullable Object value, boolean forHtml) {
    Text text = new Text(forHtml);
    try {
      new Printer(text).write(value, 0);
    } catch (Refusal refusal) {
      throw refusal.explained();
    }
    return text.toString();
  }

  private void write(@Nullable Object value, int depth) {
    if (value instanceof String text) {
      string(text);
    } else if (value == null
        || value instanceof Integer
        || value instanceof Long
        || value instanceof Boolean
        || value instanceof BigInteger
        || value instanceof BigDecimal) {
      out.add(String.valueOf(value));
    } else if (value instanceof Double number) {
      out.add(Numbers.text(finite(number)));
    } else if (value instanceof Float number) {
      out.add(NumberOutput.toString((float) finite(number), true));
    } else if (value instanceof ObjectValue object) {
      open('{', depth);
      Cursor members = new Cursor(object.root);
      for (int i = 0; i < object.size(); i++) {
        member(members.key(i), members.value(i), depth);
      }
      out.close('}');
    } else if (value instanceof Operations patch) {
      patch(patch.changes, depth);
    } else if (value instanceof Map<?, ?> map) {
      open('{', depth);
      for (Map.Entry<String, ?> entry : inOrder(map).entrySet()) {
        member(entry.getKey(), entry.getValue(), depth);
      }
      out.close('}');
    } else if (value instanceof Collection<?> items) {
      open('[', depth);
      for (Object item : items) {
        write(item, depth + 1);
        out.add(',');
      }
      out.close(']');
    } else {
      other(value, depth);
    }
  }

  private void other(Object value, int depth) {
    Object plain = Wire.plain(value);
    plain = plain != value ? plain : Holders.open(value);
    if (plain != value) {
      write(plain, depth);
    } else {
      out.add(RecordPrinter.print(value), Place.JSON);
    }
  }

  private void patch(List<Change> changes, int depth) {
    open('[', depth);
    for (int i = 0; i < changes.size(); i++) {
      Change change = changes.get(i);
      out.add(
          switch (change.action()) {
            case ADDED -> "{\"op\":\"add\",\"path\":\"";
            case MODIFIED -> "{\"op\":\"replace\",\"path\":\"";
            case REMOVED -> "{\"op\":\"remove\",\"path\":\"";
          });
      path(change.pointer());
      if (change.action() == Change.Action.REMOVED) {
        out.add("\"},");
      } else {
        out.add("\",\"value\":");
        write(change.value(), depth + 2);
        out.add('}').add(',');
      }
    }
    out.close(']');
  }

  private void path(Pointer pointer) {
    List<String> segments = pointer.segments();
    for (int i = 0; i < segments.size(); i++) {
      out.add('/').add(segments.get(i), Place.POINTER);
    }
  }

  private void open(char bracket, int depth) {
    if (depth >= MAX_DEPTH) {
      throw new InvalidInputException(
          "The value cannot be written as JSON: its nesting depth is over " + MAX_DEPTH);
    }
    out.add(bracket);
  }

  private void member(String key, @Nullable Object value, int depth) {
    string(key);
    out.add(':');
    write(value, depth + 1);
    out.add(',');
  }

  private void string(String text) {
    out.add('"').add(text, Place.STRING).add('"');
  }

  static double finite(double number) {
    if (!Double.isFinite(number)) {
      throw new InvalidInputException("JSON has no number " + number);
    }
    return number;
  }

  /** Returns the members by name, in the order in which they are written. */
  private static Map<String, ?> inOrder(Map<?, ?> map) {
    if (map instanceof Fields fields) {
      return fields.fields;
    }
    Map<String, @Nullable Object> named =
        map instanceof LinkedHashMap ? new LinkedHashMap<>() : new TreeMap<>();
    Keys keys = null;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (entry.getKey() instanceof String name) {
        named.put(name, entry.getValue());
      } else {
        keys = keys != null ? keys : new Keys(map, Binding.STANDARD);
        named.put(keys.name(entry.getKey()), entry.getValue());
      }
    }
    return named;
  }
}
