package dev.chord.api;

import org.jspecify.annotations.Nullable;

/**
 * The root of Chord's exceptions. A write that throws one has changed nothing, unless it is an
 * {@link OutcomeUnknownException}.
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
