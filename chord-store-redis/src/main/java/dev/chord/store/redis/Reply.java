package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/** How a {@link Request} ended. */
sealed interface Reply {

  /** Redis ran it. The values are byte arrays and longs, with nested arrays flattened. */
  record Answered(List<Object> values) implements Reply {
    String text(int index) {
      Object value = values.get(index);
      return value instanceof byte[] bytes ? new String(bytes, UTF_8) : value.toString();
    }
  }

  /** Redis answered with an error. */
  record Refused(String error) implements Reply {}

  /** It has not left this process, and never will. */
  record Unsent(Throwable cause) implements Reply {}

  /** It left, and no answer came. */
  record Lost(Throwable cause) implements Reply {}
}
