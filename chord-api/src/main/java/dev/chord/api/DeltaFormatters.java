package dev.chord.api;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The built-in formatters. Each is thread-safe, and gives unmodifiable maps and lists, ready for
 * {@link Json#write}.
 */
public final class DeltaFormatters {
  private DeltaFormatters() {}

  /**
   * Returns the default formatter: a tree that mirrors the context, with {@code action}, {@code
   * old_value} and {@code value} at each change. A new object is spelled out leaf by leaf; a
   * removed object and a changed list are one entry each. It is for display and cannot be parsed
   * back, since a context's own keys may be called {@code action}.
   */
  public static DeltaFormatter<Map<String, @Nullable Object>> nested() {
    return Bridge::nested;
  }

  /**
   * Returns the formatter that gives {@code version} and {@code changes}: one row for each of
   * {@link Delta#changes()}, with {@code context_id}, {@code key}, {@code action} and the values.
   */
  public static DeltaFormatter<Map<String, @Nullable Object>> flat() {
    return Bridge::flat;
  }

  /** Returns the formatter for RFC 6902 JSON Patch, which edits lists element by element. */
  public static DeltaFormatter<List<Map<String, @Nullable Object>>> jsonPatch() {
    return Bridge::jsonPatch;
  }

  /**
   * Returns the formatter for RFC 7396 JSON Merge Patch. It throws {@link InvalidInputException}
   * for a delta that sets a key to null, which that format would read as a removal.
   */
  public static DeltaFormatter<Map<String, @Nullable Object>> mergePatch() {
    return Bridge::mergePatch;
  }

  /** Returns the formatter that wraps another's result with the id, revision and time. */
  public static Envelope envelope(DeltaFormatter<?> formatter) {
    return new Envelope(formatter, false);
  }
}
