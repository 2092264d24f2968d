package dev.chord.api;

/** What is stored for a context is damaged, or of a format that this release does not know. */
public final class CorruptDataException extends StoreException {
  private static final long serialVersionUID = 1L;

  private final String contextId;

  /** Creates the exception for a context, with a clause that says what is wrong. */
  public CorruptDataException(String contextId, String problem) {
    super("The stored context '" + contextId + "' cannot be read: " + problem);
    this.contextId = contextId;
  }

  /** Returns the id of the context that cannot be read. */
  public String contextId() {
    return contextId;
  }
}
