package dev.chord.internal.web.socket;

import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.live.ClientLimits;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.internal.web.write.Precondition;
import dev.chord.internal.web.write.RetryKey;
import dev.chord.internal.web.write.Write;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One frame from a client. Reading a field that is wrong throws the problem. */
final class Request {
  private static final long LARGEST_NUMBER = (1L << 53) - 1;

  /** Presence needs no right to write, so it must not be a way to fill a context. */
  private static final int PRESENCE_BYTES = 4096;

  private final Map<String, @Nullable Object> fields;

  private Request(Map<String, @Nullable Object> fields) {
    this.fields = fields;
  }

  /** Returns the request, or null if it is so malformed that no answer could name it. */
  static @Nullable Request parse(String text) {
    try {
      Request request = new Request(Json.parseObject(text));
      return request.isPong() || request.number("id") != null ? request : null;
    } catch (InvalidInputException | Problem e) {
      return null;
    }
  }

  boolean isPong() {
    return "pong".equals(fields.get("op"));
  }

  long id() {
    return required("id", number("id"));
  }

  String op() {
    return required("op", text("op"));
  }

  String contextId() {
    return required("context", text("context"));
  }

  @Nullable Revision from() {
    return parsed("from", Revision::parse);
  }

  @Nullable Pointer path() {
    return parsed("path", Pointer::parse);
  }

  @Nullable Object presence(ClientLimits limits) {
    Object value = fields.get("value");
    if (!fields.containsKey("value")) {
      throw malformed("value", "is missing");
    } else if (Values.size(value) + Values.size(text("path")) > PRESENCE_BYTES) {
      throw new Problem(
          ProblemType.TOO_LARGE, "The limit for presence is " + PRESENCE_BYTES + " bytes");
    }
    limits.checkDepth(value);
    return value;
  }

  Write write(Write.Kind kind, ClientLimits limits) {
    boolean calls = kind == Write.Kind.CALL;
    Object value = fields.get("value");
    limits.checkDepth(value);
    Revision expected = parsed("ifRevision", Revision::parse);
    boolean absent = Boolean.TRUE.equals(field("ifAbsent", Boolean.class, "true or false"));
    return new Write(
        kind,
        calls ? required("name", text("name")) : "",
        calls && value == null ? ObjectValue.EMPTY : Write.valueFor(kind, value),
        new Precondition(
            expected == null ? List.of() : List.of(expected.toString()),
            absent ? List.of(Precondition.ANY) : List.of()),
        RetryKey.of(text("key"), number("age")));
  }

  private @Nullable String text(String name) {
    return field(name, String.class, "text");
  }

  private @Nullable Long number(String name) {
    Number number = field(name, Number.class, "a number");
    if (number == null) {
      return null;
    }
    double value = number.doubleValue();
    if (value < 0 || value > LARGEST_NUMBER) {
      throw malformed(name, "must be from 0 to " + LARGEST_NUMBER);
    } else if (name.equals("id") && value != Math.rint(value)) {
      throw malformed(name, "must be whole");
    }
    return (long) value;
  }

  private <T> @Nullable T parsed(String name, Function<String, T> parser) {
    String text = text(name);
    try {
      return text == null ? null : parser.apply(text);
    } catch (InvalidInputException e) {
      throw malformed(name, "is wrong: " + e.getMessage());
    }
  }

  private <T> @Nullable T field(String name, Class<T> type, String expected) {
    Object value = fields.get(name);
    if (value != null && !type.isInstance(value)) {
      throw malformed(name, "must be " + expected + ", not " + Values.kind(value));
    }
    return type.cast(value);
  }

  private static <T> T required(String name, @Nullable T value) {
    if (value == null) {
      throw malformed(name, "is missing");
    }
    return value;
  }

  private static Problem malformed(String name, String fault) {
    return new Problem(ProblemType.BAD_REQUEST, "The field '" + name + "' " + fault);
  }
}
