package dev.chord.web;

import dev.chord.api.ChordException;

/**
 * A command or a judge says no to a write. The client gets status 409 and the message as it is, so
 * the message must hold nothing that is hidden from that user.
 */
public final class RefusedException extends ChordException {
  private static final long serialVersionUID = 1L;

  /** Creates the exception with a message for the user. */
  public RefusedException(String message) {
    super(message);
  }
}
