package dev.chord.api;

/**
 * A queue was full, or a write did not get its turn by the deadline. Nothing has changed, and a
 * later try may succeed.
 */
public final class OverloadedException extends ChordException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message that names the cause. */
  public OverloadedException(String message) {
    super(message);
  }
}
