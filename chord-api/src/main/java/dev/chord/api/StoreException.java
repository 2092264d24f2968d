package dev.chord.api;

import org.jspecify.annotations.Nullable;

/** The store refused or failed an operation, which has changed nothing. */
public class StoreException extends ChordException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message that names the cause. */
  public StoreException(String message) {
    super(message);
  }

  /** Creates the exception with a message and the failure behind it. */
  public StoreException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
