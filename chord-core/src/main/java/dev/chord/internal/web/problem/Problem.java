package dev.chord.internal.web.problem;

import dev.chord.api.Json;
import dev.chord.internal.print.Fields;
import dev.chord.internal.runtime.Logs;
import java.util.Objects;
import java.util.concurrent.CompletionException;

/** A failure whose text is fit for the client to read. */
public final class Problem extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ProblemType type;

  public Problem(ProblemType type) {
    this(type, type.generalDetail());
  }

  public Problem(ProblemType type, String detail) {
    super(detail, null, false, false);
    this.type = type;
  }

  /** Returns the problem for a client that may read all the data. Logs a fault of the server. */
  public static Problem of(Throwable failure) {
    return of(failure, false);
  }

  /**
   * Returns the problem for a failure. Chord's messages can name keys and paths, so they are left
   * out if some of the data is hidden. A store's can name hosts, so they always are.
   */
  public static Problem of(Throwable failure, boolean dataIsHidden) {
    Throwable cause =
        failure instanceof CompletionException
            ? Objects.requireNonNullElse(failure.getCause(), failure)
            : failure;
    if (cause instanceof Problem problem) {
      return problem;
    }
    ProblemType type = ProblemType.of(cause);
    if (type == ProblemType.INTERNAL) {
      Logs.warn("A web request failed", cause);
    }
    String message = cause.getMessage();
    boolean safe = type == ProblemType.REFUSED || (type.status() < 500 && !dataIsHidden);
    return safe && message != null ? new Problem(type, message) : new Problem(type);
  }

  /** Returns the problem for a fault of the application's code, whatever it threw, and logs it. */
  public static Problem faultOf(String culprit, Throwable failure) {
    Logs.warn(culprit + " failed", failure);
    return new Problem(ProblemType.INTERNAL);
  }

  public ProblemType type() {
    return type;
  }

  /** Returns the RFC 9457 form. */
  public String toJson() {
    return Json.write(
        new Fields()
            .and("type", type.uri())
            .and("title", type.title())
            .and("status", type.status())
            .and("detail", getMessage()));
  }
}
