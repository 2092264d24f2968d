package dev.chord.internal.web.servlet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.api.InvalidInputException;
import dev.chord.api.Revision;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import jakarta.servlet.http.HttpServletRequest;
import java.net.URLDecoder;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A request's path under the endpoint, and its query. */
record Route(List<String> segments, String query) {
  static Route of(HttpServletRequest request) {
    if (request.getRequestURI().contains(";")) {
      // The container would cut the id short there, and so name another context.
      throw new Problem(ProblemType.BAD_REQUEST, "A ';' in a path must be percent-encoded");
    }
    String path = Objects.requireNonNullElse(request.getPathInfo(), "/");
    return new Route(
        List.of(path.substring(1).split("/", -1)),
        Objects.requireNonNullElse(request.getQueryString(), ""));
  }

  String name() {
    return segments.get(0);
  }

  boolean streams() {
    return name().equals("events");
  }

  String command() {
    if (segments.size() < 2) {
      throw unknown();
    }
    return segments.get(1);
  }

  String contextId() {
    int place = name().equals("commands") ? 2 : 1;
    if (segments.size() > place + 1) {
      throw unknown();
    }
    String inPath = segments.size() > place ? segments.get(place) : "";
    String inQuery = Objects.requireNonNullElse(parameter("id"), "");
    if (inPath.isEmpty() == inQuery.isEmpty()) {
      throw new Problem(ProblemType.BAD_REQUEST, "Give the id in the path, or else as ?id=");
    }
    return inPath + inQuery;
  }

  /** Returns the revision that the client holds: the one in a header, or else in the query. */
  @Nullable Revision from(@Nullable String header) {
    String text = header != null ? header : parameter("from");
    try {
      return text == null || text.isEmpty() ? null : Revision.parse(text);
    } catch (InvalidInputException e) {
      throw new Problem(ProblemType.BAD_REQUEST, String.valueOf(e.getMessage()));
    }
  }

  static Problem unknown() {
    return new Problem(ProblemType.NOT_FOUND, "There is no such route");
  }

  /** The container's own parameters could come from a form, and reading them would block. */
  private @Nullable String parameter(String name) {
    for (String pair : query.split("&", -1)) {
      if (pair.startsWith(name + "=")) {
        try {
          return URLDecoder.decode(pair.substring(name.length() + 1), UTF_8);
        } catch (IllegalArgumentException e) {
          throw new Problem(ProblemType.BAD_REQUEST, "The query is not percent-encoded");
        }
      }
    }
    return null;
  }
}
