package dev.chord.internal.web.problem;

import dev.chord.api.ConditionFailedException;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.KeyNotFoundException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.OverloadedException;
import dev.chord.api.StoreUnavailableException;
import java.util.Locale;

/** The problem types of docs/web-protocol.md. Their names are part of the protocol. */
public enum ProblemType {
  BAD_REQUEST(400, "The request is malformed"),
  UNAUTHENTICATED(401, "Log in first"),
  FORBIDDEN(403, "This is not allowed"),
  NOT_FOUND(404, "There is no such thing"),
  METHOD_NOT_ALLOWED(405, "The route does not have this method"),
  CONFLICT(409, "A condition of the write does not hold"),
  REFUSED(409, "The application refused the write"),
  PRECONDITION_FAILED(412, "The context is not in the expected state"),
  TOO_LARGE(413, "The request is too large"),
  UNSUPPORTED_MEDIA_TYPE(415, "The route does not take this content type"),
  INVALID(422, "The request does not fit the data, its limits or its key"),
  TOO_MANY_REQUESTS(429, "There are too many requests"),
  INTERNAL(500, "The server failed; its log has the cause"),
  UNAVAILABLE(503, "The server cannot do this now; nothing was written"),
  OUTCOME_UNKNOWN(503, "The write was applied once, or not at all");

  /** A final class of chord-web, which this module cannot see. */
  private static final String REFUSED_EXCEPTION = "dev.chord.web.RefusedException";

  private final int status;
  private final String generalDetail;

  ProblemType(int status, String generalDetail) {
    this.status = status;
    this.generalDetail = generalDetail;
  }

  /** Returns the type for what Chord or the application threw. */
  public static ProblemType of(Throwable failure) {
    if (failure instanceof InvalidInputException) {
      return INVALID;
    } else if (failure instanceof ContextNotFoundException
        || failure instanceof KeyNotFoundException) {
      return NOT_FOUND;
    } else if (failure instanceof ConditionFailedException) {
      return CONFLICT;
    } else if (failure.getClass().getName().equals(REFUSED_EXCEPTION)) {
      return REFUSED;
    } else if (failure instanceof OverloadedException
        || failure instanceof StoreUnavailableException) {
      return UNAVAILABLE;
    }
    return failure instanceof OutcomeUnknownException ? OUTCOME_UNKNOWN : INTERNAL;
  }

  public int status() {
    return status;
  }

  public String uri() {
    return "urn:chord:problem:" + name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public String title() {
    return name().charAt(0) + name().substring(1).toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  /** Returns whether the same request may succeed after a delay, having changed nothing so far. */
  public boolean isTemporary() {
    return this == TOO_MANY_REQUESTS || this == UNAVAILABLE;
  }

  String generalDetail() {
    return generalDetail;
  }
}
