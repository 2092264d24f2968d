package dev.chord.api;

import org.jspecify.annotations.Nullable;

/**
 * An id, value, patch, pointer, file or URI is malformed, past a limit, or does not fit the data.
 */
public final class InvalidInputException extends ChordException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message that names the cause. */
  public InvalidInputException(String message) {
    super(message);
  }

  /** Creates the exception with a message and the failure behind it. */
  public InvalidInputException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
