package dev.chord.api;

import dev.chord.tree.Limits;
import dev.chord.tree.ObjectValue;
import dev.chord.tree.Parser;
import dev.chord.tree.Printer;
import dev.chord.tree.Values;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.CodingErrorAction;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes JSON. What it reads is deeply immutable, with values as in {@link
 * Context#data()}. A byte-order mark is skipped, and of duplicate keys the last wins. Bad syntax,
 * trailing text, and nesting deeper than any context can be are an {@link InvalidInputException}
 * with line and column. Thread-safe.
 */
public final class Json {
  private Json() {}

  /** Reads any JSON value. */
  public static @Nullable Object parse(String text) {
    return Parser.parse(text, Limits.WIDEST);
  }

  /** Reads a JSON object. */
  public static Map<String, @Nullable Object> parseObject(String text) {
    return object(parse(text));
  }

  /** Reads a JSON object in UTF-8 or UTF-16. */
  public static Map<String, @Nullable Object> parseObject(byte[] bytes) {
    return parseObject(new ByteArrayInputStream(bytes), Limits.WIDEST.bytes());
  }

  /**
   * Reads a JSON object in UTF-8 or UTF-16 to the end of a stream, which it leaves open.
   *
   * @param maxBytes stops the reading once the object, as compact JSON, is seen to be larger
   * @throws ChordException if the stream fails
   */
  public static Map<String, @Nullable Object> parseObject(InputStream in, long maxBytes) {
    Limits limits = new Limits(Math.max(maxBytes, 0), Limits.WIDEST.depth());
    try {
      ObjectValue object =
          object(Parser.parse(Parser.decode(in, CodingErrorAction.REPORT), limits));
      limits.check(object);
      return object;
    } catch (IOException e) {
      throw new ChordException("The JSON cannot be read: " + e.getMessage(), e);
    }
  }

  private static ObjectValue object(@Nullable Object value) {
    if (value instanceof ObjectValue object) {
      return object;
    }
    throw new InvalidInputException("The JSON must be an object, not " + Values.kind(value));
  }

  /**
   * Writes compact JSON on one line: of data, records, POJOs, formatted deltas, and a {@link Sync}
   * in its wire form. A {@code LinkedHashMap} and a formatted delta keep their order; other maps
   * are sorted by key.
   *
   * @throws InvalidInputException if the value has no JSON form
   */
  public static String write(@Nullable Object value) {
    return Printer.print(value, false);
  }

  /** Writes as {@link #write} does, escaped so that it is safe inside an HTML script element. */
  public static String writeForScript(@Nullable Object value) {
    return Printer.print(value, true);
  }
}
