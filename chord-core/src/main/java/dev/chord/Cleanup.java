package dev.chord;

import java.time.Duration;

/**
 * Frees the space of expired contexts and of deltas past their age or count. No answer of Chord's
 * depends on it. Any number of instances may clean one store at once; a context that was written or
 * touched after a run looked at it is judged anew. A limit or interval that is not positive is an
 * {@link dev.chord.api.InvalidInputException}. Thread-safe; only Chord implements it.
 */
public interface Cleanup {

  /** Looks at every context. */
  Result run();

  /** Looks at up to so many contexts, going on from where the last limited run stopped. */
  Result run(int limit);

  /**
   * Starts making limited runs in the background; a failed one is logged. This happens by itself
   * once a TTL is in use, unless the builder says otherwise or {@link #stop} has been called.
   */
  void start();

  /** Stops the background runs. One that is under way ends after its current page. */
  void stop();

  /** Returns whether background runs are on. */
  boolean isRunning();

  /** Sets the pause between background runs, from now on. */
  void setInterval(Duration interval);

  /** Sets how many contexts a background run looks at. */
  void setLimit(int limit);

  /** What one run did. Immutable; only Chord implements it. */
  interface Result {

    /** Returns how many contexts it looked at. */
    long examined();

    /** Returns how many expired contexts it removed. */
    long contextsRemoved();

    /** Returns how many deltas it removed from contexts that live on. */
    long deltasRemoved();

    /** Returns how many pieces of storage it freed that no context referred to. */
    long orphansRemoved();

    /**
     * Returns how many contexts it had to leave: damaged, or refused by the exporter or the store.
     */
    long failures();

    /** Returns whether it got to the end of the contexts; the next run then starts over. */
    boolean finishedRound();
  }
}
