package dev.chord.internal.print;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.NumberOutput;
import dev.chord.api.Change;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.binding.Holders;
import dev.chord.internal.binding.Keys;
import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Refusal;
import dev.chord.internal.value.Values;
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

  private final StringBuilder out = new StringBuilder(1024);
  private boolean mayHoldSurrogates;

  private Printer() {}

  /** Returns the JSON text; with {@code forHtml}, one that cannot end or confuse a script. */
  public static String print(@Nullable Object value, boolean forHtml) {
    Printer printer = new Printer();
    try {
      printer.write(value, 0);
    } catch (Refusal refusal) {
      throw refusal.explained();
    }
    String json = printer.out.toString();
    return forHtml || printer.mayHoldSurrogates ? escape(json, forHtml) : json;
  }

  private void write(@Nullable Object value, int depth) {
    if (value instanceof String text) {
      string(text);
    } else if (value instanceof Integer || value instanceof Long) {
      out.append(((Number) value).longValue());
    } else if (value == null
        || value instanceof Boolean
        || value instanceof BigInteger
        || value instanceof BigDecimal) {
      out.append(value);
    } else if (value instanceof Double number) {
      out.append(Numbers.text(finite(number)));
    } else if (value instanceof Float number) {
      out.append(NumberOutput.toString((float) finite(number), true));
    } else if (value instanceof ObjectValue object) {
      open('{', depth);
      Cursor members = new Cursor(object.root);
      for (int i = 0; i < object.size(); i++) {
        member(members.key(i), members.value(i), depth);
      }
      close('{', '}');
    } else if (value instanceof Operations patch) {
      patch(patch.changes, depth);
    } else if (value instanceof Map<?, ?> map) {
      open('{', depth);
      for (Map.Entry<String, ?> entry : inOrder(map).entrySet()) {
        member(entry.getKey(), entry.getValue(), depth);
      }
      close('{', '}');
    } else if (value instanceof Collection<?> items) {
      open('[', depth);
      for (Object item : items) {
        write(item, depth + 1);
        out.append(',');
      }
      close('[', ']');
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
      out.append(RecordPrinter.print(value));
      mayHoldSurrogates = true;
    }
  }

  private void patch(List<Change> changes, int depth) {
    open('[', depth);
    for (int i = 0; i < changes.size(); i++) {
      Change change = changes.get(i);
      out.append(
          switch (change.action()) {
            case ADDED -> "{\"op\":\"add\",\"path\":\"";
            case MODIFIED -> "{\"op\":\"replace\",\"path\":\"";
            case REMOVED -> "{\"op\":\"remove\",\"path\":\"";
          });
      path(change.pointer());
      if (change.action() == Change.Action.REMOVED) {
        out.append("\"},");
      } else {
        out.append("\",\"value\":");
        write(change.value(), depth + 2);
        out.append('}').append(',');
      }
    }
    close('[', ']');
  }

  private void path(Pointer pointer) {
    List<String> segments = pointer.segments();
    for (int i = 0; i < segments.size(); i++) {
      String segment = segments.get(i);
      if (isPlain(segment, true)) {
        out.append('/').append(segment);
      } else {
        escaped(Pointer.of(segment).toString());
      }
    }
  }

  private void open(char bracket, int depth) {
    if (depth >= MAX_DEPTH) {
      throw new InvalidInputException(
          "The value cannot be written as JSON: its nesting depth is over " + MAX_DEPTH);
    }
    out.append(bracket);
  }

  private void member(String key, @Nullable Object value, int depth) {
    string(key);
    out.append(':');
    write(value, depth + 1);
    out.append(',');
  }

  /** Each entry ends in a comma, and the bracket takes the place of the last. */
  private void close(char opening, char closing) {
    if (out.charAt(out.length() - 1) != opening) {
      out.setLength(out.length() - 1);
    }
    out.append(closing);
  }

  private void string(String text) {
    out.append('"');
    if (isPlain(text, false)) {
      out.append(text);
    } else {
      escaped(text);
    }
    out.append('"');
  }

  private void escaped(String text) {
    JsonStringEncoder.getInstance().quoteAsString(text, out);
    mayHoldSurrogates = true;
  }

  /** Returns whether a text is sure to need no escape. */
  private static boolean isPlain(String text, boolean inPointer) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' '
          || c == '"'
          || c == '\\'
          || Character.isSurrogate(c)
          || (inPointer && (c == '~' || c == '/'))) {
        return false;
      }
    }
    return true;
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

  /** All these characters stand only inside strings. No encoding can carry a lone surrogate. */
  private static String escape(String json, boolean forHtml) {
    StringBuilder escaped = null;
    int copied = 0;
    for (int i = 0; i < json.length(); i++) {
      char c = json.charAt(i);
      if ((forHtml && (c == '<' || c == '>' || c == '&' || c == 0x2028 || c == 0x2029))
          || (Character.isSurrogate(c) && Values.isLoneSurrogate(json, i))) {
        escaped = escaped == null ? new StringBuilder(json.length() + 16) : escaped;
        escaped.append(json, copied, i).append("\\u");
        escaped.append(Integer.toHexString(0x10000 | c), 1, 5);
        copied = i + 1;
      }
    }
    return escaped == null ? json : escaped.append(json, copied, json.length()).toString();
  }
}
