package dev.chord.api;

import org.jspecify.annotations.Nullable;

/** The store could not be reached. Nothing has changed, and a later try may succeed. */
public final class StoreUnavailableException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message that names the cause. */
  public StoreUnavailableException(String message) {
    super(message);
  }

  /** Creates the exception with a message and the failure behind it. */
  public StoreUnavailableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
