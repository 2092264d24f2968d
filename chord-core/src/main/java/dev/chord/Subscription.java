package dev.chord;

/** A listener's registration. Thread-safe; only Chord implements it. */
public interface Subscription extends AutoCloseable {

  /**
   * Ends the deliveries. It does not wait for one that is under way, so the listener itself may
   * call it. A second call does nothing.
   */
  @Override
  void close();
}
