package dev.chord.api;

/**
 * A condition on a revision or on absence, or a JSON Patch {@code test}, did not hold in the store.
 */
public final class ConditionFailedException extends ChordException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message that names the cause. */
  public ConditionFailedException(String message) {
    super(message);
  }
}
