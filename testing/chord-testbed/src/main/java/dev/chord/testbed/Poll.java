package dev.chord.testbed;

import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Waits for a server to reach a state, for as long as a loaded machine may need. */
final class Poll {
  private static final long LIMIT_SECONDS = 120;

  private Poll() {}

  static void until(String what, BooleanSupplier condition) {
    until(what, LIMIT_SECONDS, condition);
  }

  static void until(String what, long seconds, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(seconds)) {
        throw new IllegalStateException("Waited " + seconds + " s in vain until " + what);
      }
      try {
        Thread.sleep(10);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new IllegalStateException("Interrupted while waiting until " + what, e);
      }
    }
  }
}
