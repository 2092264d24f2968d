package dev.chord.system.campaign;

/**
 * What a call asks of one context.
 *
 * @param slot the context's number in its round
 * @param token what a write adds to the log, or 0
 * @param ttl the milliseconds that it gives the context, or 0
 * @param expected the state that it is conditional on, or null
 */
record Step(Kind kind, int slot, int token, long ttl, Seen expected) {
  enum Kind {
    GET,
    EXISTS,
    /** Adds the token, and creates a missing context. */
    APPEND,
    /** Adds the token, and refuses a missing context. */
    UPDATE,
    /** Adds the token at an expected revision. */
    SWAP,
    /** Makes the token the whole log. */
    SET,
    /** Sets, if there is no context. */
    CREATE,
    DELETE,
    DELETE_AT,
    TAKE,
    EXPIRE,
    TOUCH,
    NEVER
  }

  /**
   * What the caller was told.
   *
   * @param yes whether the context was found, or the condition held; null if the call does not say
   * @param seen the context that came back, or null
   */
  record Answer(Boolean yes, Seen seen) {
    static final Answer SILENT = new Answer(null, null);
    static final Answer NO = new Answer(false, null);

    static Answer of(boolean yes) {
      return new Answer(yes, null);
    }

    static Answer of(Seen seen) {
      return new Answer(seen != null, seen);
    }

    boolean allows(boolean outcome) {
      return yes == null || yes == outcome;
    }

    @Override
    public String toString() {
      return seen != null ? seen.toString() : yes == null ? "done" : yes ? "yes" : "no";
    }
  }

  Step(Kind kind, int slot) {
    this(kind, slot, 0, 0, null);
  }

  boolean isRead() {
    return kind == Kind.GET || kind == Kind.EXISTS;
  }

  @Override
  public String toString() {
    return kind
        + " c"
        + slot
        + (token == 0 ? "" : " #" + token)
        + (ttl == 0 ? "" : " ttl " + ttl)
        + (expected == null ? "" : " at " + expected.revision());
  }
}
