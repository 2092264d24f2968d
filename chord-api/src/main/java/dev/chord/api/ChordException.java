package dev.chord.api;

import org.jspecify.annotations.Nullable;

/**
 * The root of Chord's exceptions. A write of one context, or a transaction, that throws one has
 * changed nothing, unless it is an {@link OutcomeUnknownException}. A bulk call may have written
 * some of its contexts.
 *
 * <p>It is thrown itself where no subclass fits, as for a closed instance, an interrupted wait, or
 * an exporter that failed; a later release may throw a new subclass there. Messages are for people:
 * they can change, and can quote the input.
 */
public class ChordException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message that names the cause. */
  public ChordException(String message) {
    super(message);
  }

  /** Creates the exception with a message and the failure behind it. */
  public ChordException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
