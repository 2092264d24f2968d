package dev.chord.bench.workload;

/**
 * What a call gave, worked out in full: nothing in it is left to compute later.
 *
 * @param payload the changes or the data, in the form that is natural to the implementation
 */
public record Reply(Kind kind, long version, Object payload) {
  public static final Reply MISSING = new Reply(Kind.MISSING, 0, "");

  /** A write's reply is {@code CHANGED}, and that of a get is {@code FULL}. */
  public enum Kind {
    FULL,
    CHANGED,
    UNCHANGED,
    MISSING
  }

  public static Reply full(long version, Object data) {
    return new Reply(Kind.FULL, version, data);
  }

  public static Reply changed(long version, Object changes) {
    return new Reply(Kind.CHANGED, version, changes);
  }

  public static Reply unchanged(long version) {
    return new Reply(Kind.UNCHANGED, version, "");
  }

  /** Returns the payload, or fails the benchmark if the reply is of another kind. */
  public Object expect(Kind expected) {
    if (kind != expected) {
      throw new IllegalStateException("The reply is " + kind + ", and should be " + expected);
    }
    return payload;
  }
}
