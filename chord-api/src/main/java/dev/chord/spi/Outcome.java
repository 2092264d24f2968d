package dev.chord.spi;

/** How a commit ended. Immutable. */
public sealed interface Outcome {

  /** The outcome of a write that was applied. */
  Outcome DONE = new Done();

  /** The write was applied. */
  record Done() implements Outcome {}

  /**
   * The head was not the expected one. The engine looks for its own entry in the log, so a write
   * that the back end resent unnoticed is still applied once. A store that knows of a resend
   * answers {@link Unknown} instead, which also covers a delete between the two sendings.
   *
   * @param newer what a read with the expected mark would give now
   */
  record Conflict(Log newer) implements Outcome {}

  /**
   * The write may have been applied, or may yet be.
   *
   * @param cause why that is not known
   */
  record Unknown(Throwable cause) implements Outcome {}
}
