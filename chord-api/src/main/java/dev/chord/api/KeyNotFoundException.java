package dev.chord.api;

/** An operation of a map view needs a key that is not there. */
public final class KeyNotFoundException extends ChordException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message that names the key. */
  public KeyNotFoundException(String message) {
    super(message);
  }
}
