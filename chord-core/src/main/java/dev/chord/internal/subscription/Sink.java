package dev.chord.internal.subscription;

import dev.chord.api.Sync;
import dev.chord.internal.value.ObjectValue;
import java.util.concurrent.Executor;

/** Where a subscriber's deliveries go. It is called by one thread at a time. */
interface Sink {

  /**
   * Takes an answer, with the data that the receiver held before it and holds after.
   *
   * @param calls makes each call to the receiver at once, unless the subscription has ended, and
   *     logs what it throws
   */
  void accept(Sync answer, ObjectValue before, ObjectValue after, Executor calls);

  default boolean isReady() {
    return true;
  }

  /** Notes a failure for {@link #complete} to report, and returns true, if the sink can do that. */
  default boolean fail(Throwable cause) {
    return false;
  }

  /** Called once, if the subscription ends because Chord does, or by a failure. */
  default void complete() {}
}
