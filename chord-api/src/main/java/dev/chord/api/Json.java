package dev.chord.api;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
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
    return Bridge.parse(text);
  }

  /** Reads a JSON object. */
  public static Map<String, @Nullable Object> parseObject(String text) {
    return Bridge.object(parse(text));
  }

  /** Reads a JSON object in UTF-8 or UTF-16. */
  public static Map<String, @Nullable Object> parseObject(byte[] bytes) {
    return parseObject(new ByteArrayInputStream(bytes), Integer.MAX_VALUE);
  }

  /**
   * Reads a JSON object in UTF-8 or UTF-16 to the end of a stream, which it leaves open.
   *
   * @param maxBytes stops the reading once the object, as compact JSON, is seen to be larger
   * @throws ChordException if the stream fails
   */
  public static Map<String, @Nullable Object> parseObject(InputStream in, long maxBytes) {
    return Bridge.parseObject(in, maxBytes);
  }

  /**
   * Writes compact JSON on one line: of data, records, POJOs, formatted deltas, and a {@link Sync}
   * in its wire form. A {@code LinkedHashMap} and a formatted delta keep their order; other maps
   * are sorted by key.
   *
   * @throws InvalidInputException if the value has no JSON form
   */
  public static String write(@Nullable Object value) {
    return Bridge.print(value, false);
  }

  /** Writes as {@link #write} does, escaped so that it is safe inside an HTML script element. */
  public static String writeForScript(@Nullable Object value) {
    return Bridge.print(value, true);
  }
}
