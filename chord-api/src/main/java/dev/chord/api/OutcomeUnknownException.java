package dev.chord.api;

import org.jspecify.annotations.Nullable;

/**
 * A write was sent, and Chord could not learn whether it was applied: it was, once, or it was not.
 * An edit that has a {@code once} key can simply be sent again. Without one, read the context
 * before you repeat a write that is not idempotent.
 */
public final class OutcomeUnknownException extends ChordException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message that names the cause. */
  public OutcomeUnknownException(String message) {
    super(message);
  }

  /** Creates the exception with a message and the failure behind it. */
  public OutcomeUnknownException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
