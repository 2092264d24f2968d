package dev.chord.spring;

import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** What chord-web would answer for an exception that a controller let through. */
record ProblemAnswer(int status, Map<String, String> headers, String body) {
  /** Returns nothing for an exception of the application's, even one that Chord's has caused. */
  static Optional<ProblemAnswer> to(Throwable thrown) {
    boolean fromFuture =
        thrown instanceof CompletionException || thrown instanceof ExecutionException;
    if (!((fromFuture ? thrown.getCause() : thrown) instanceof ChordException failure)) {
      return Optional.empty();
    }
    // chord-web parses a body before Chord sees it, and so tells bad syntax from a bad value.
    String message = String.valueOf(failure.getMessage());
    Problem problem =
        failure instanceof InvalidInputException && message.startsWith("Bad JSON")
            ? new Problem(ProblemType.BAD_REQUEST, message)
            : Problem.of(failure);
    Map<String, String> headers = new HashMap<>();
    headers.put("Content-Type", "application/problem+json");
    if (problem.type().isTemporary()) {
      headers.put("Retry-After", "1");
    }
    return Optional.of(new ProblemAnswer(problem.type().status(), headers, problem.toJson()));
  }
}
