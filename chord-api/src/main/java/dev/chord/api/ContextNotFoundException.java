package dev.chord.api;

/** An operation needs a context that does not exist, or has expired. */
public final class ContextNotFoundException extends ChordException {
  private static final long serialVersionUID = 1L;

  private final String contextId;

  /** Creates the exception for a context that the store lacks. */
  public ContextNotFoundException(String contextId) {
    this(contextId, "There is no context '" + contextId + "'");
  }

  /** Creates the exception with a message of its own. */
  public ContextNotFoundException(String contextId, String message) {
    super(message);
    this.contextId = contextId;
  }

  /** Returns the id that was asked for. */
  public String contextId() {
    return contextId;
  }
}
