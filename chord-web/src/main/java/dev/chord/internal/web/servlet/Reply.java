package dev.chord.internal.web.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.internal.web.problem.Problem;
import jakarta.servlet.http.HttpServletResponse;
import java.util.HashMap;
import java.util.Map;

/** An HTTP answer that has not been sent. */
record Reply(int status, Map<String, String> headers, String body) {
  static Reply empty(int status) {
    return new Reply(status, Map.of(), "");
  }

  static Reply text(String type, String body) {
    return new Reply(200, Map.of("Content-Type", type), body);
  }

  static Reply events(String body) {
    return text("text/event-stream", body)
        .with("Cache-Control", "no-store, no-transform")
        .with("X-Accel-Buffering", "no");
  }

  static Reply of(Problem problem) {
    Map<String, String> headers = Map.of("Content-Type", "application/problem+json");
    Reply reply = new Reply(problem.type().status(), headers, problem.toJson());
    return problem.type().isTemporary() ? reply.with("Retry-After", "1") : reply;
  }

  Reply with(String name, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(name, value);
    return new Reply(status, more, body);
  }

  /** Sets the status and headers, and returns the body. */
  byte[] begin(HttpServletResponse response) {
    response.setStatus(status);
    headers.forEach(response::setHeader);
    byte[] bytes = body.getBytes(UTF_8);
    if (bytes.length > 0) {
      response.setContentLength(bytes.length);
    }
    return bytes;
  }
}
