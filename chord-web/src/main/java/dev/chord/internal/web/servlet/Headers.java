package dev.chord.internal.web.servlet;

import dev.chord.api.Revision;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.internal.web.write.Precondition;
import dev.chord.internal.web.write.RetryKey;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads the headers that the routes take. */
final class Headers {
  private Headers() {}

  static List<String> list(HttpServletRequest request, String name) {
    return Collections.list(request.getHeaders(name)).stream()
        .flatMap(line -> Arrays.stream(line.split(",", -1)))
        .map(String::strip)
        .toList();
  }

  static String entityTag(Revision revision) {
    return "\"" + revision + "\"";
  }

  /** A proxy that compresses makes a tag weak, but the revision still names one state. */
  static List<String> tags(HttpServletRequest request, String name) {
    return list(request, name).stream()
        .map(tag -> unquoted(tag.startsWith("W/") ? tag.substring(2) : tag))
        .toList();
  }

  static Precondition precondition(HttpServletRequest request) {
    return new Precondition(tags(request, "If-Match"), tags(request, "If-None-Match"));
  }

  static @Nullable RetryKey key(HttpServletRequest request) {
    String key = request.getHeader("Idempotency-Key");
    String age = request.getHeader("Idempotency-Key-Age");
    if (age != null && !age.matches("[0-9]{1,15}")) {
      throw new Problem(ProblemType.BAD_REQUEST, "Idempotency-Key-Age must be in milliseconds");
    }
    return RetryKey.of(key == null ? null : unquoted(key), age == null ? null : Long.valueOf(age));
  }

  /** Returns the content type without its parameters; empty if there is none. */
  static String mediaType(HttpServletRequest request) {
    String type = request.getHeader("Content-Type");
    return type == null ? "" : type.split(";", -1)[0].strip().toLowerCase(Locale.ROOT);
  }

  private static String unquoted(String text) {
    boolean quoted = text.length() >= 2 && text.startsWith("\"") && text.endsWith("\"");
    return quoted ? text.substring(1, text.length() - 1) : text;
  }
}
