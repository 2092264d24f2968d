package dev.chord.internal.web.write;

import dev.chord.api.Json;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A write as a client asks for it, over HTTP or the socket.
 *
 * @param command the name, for a call; else empty
 * @param value a list for a patch; else an object
 */
public record Write(
    Kind kind, String command, Object value, Precondition precondition, @Nullable RetryKey key) {
  /** The writes of docs/web-protocol.md. */
  public enum Kind {
    SET,
    UPDATE,
    MERGE,
    PATCH,
    CALL
  }

  /** Returns the value of a request, if it has the shape that the kind of write takes. */
  public static Object valueFor(Kind kind, @Nullable Object value) {
    if (value != null
        && (kind == Kind.PATCH ? value instanceof ListValue : value instanceof ObjectValue)) {
      return value;
    }
    String expected = kind == Kind.PATCH ? "a list" : "an object";
    throw new Problem(
        ProblemType.BAD_REQUEST, "The value must be " + expected + ", not " + Values.kind(value));
  }

  /** Returns the text that tells this write from another one under the same key. */
  String identity() {
    return Json.write(
        List.of(kind.name(), command, value, precondition.match(), precondition.noneMatch()));
  }
}
