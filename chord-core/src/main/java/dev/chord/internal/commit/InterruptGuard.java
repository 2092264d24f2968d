package dev.chord.internal.commit;

import dev.chord.api.ChordException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * Holds back the interrupt of a thread that commits for others, until their commit has ended. One
 * caller's interrupt must not fail the rest.
 */
final class InterruptGuard {
  private static final ThreadLocal<@Nullable InterruptGuard> CURRENT = new ThreadLocal<>();

  private boolean interrupted;

  private InterruptGuard() {}

  /** Runs a commit, and again if an interrupt ended it before anything was applied. */
  static void run(Runnable commit, Deadline deadline) {
    InterruptGuard outer = CURRENT.get();
    InterruptGuard guard = new InterruptGuard();
    CURRENT.set(guard);
    try {
      absorbInterrupt();
      while (true) {
        try {
          commit.run();
          return;
        } catch (ChordException e) {
          if (e instanceof OutcomeUnknownException || !absorbInterrupt() || deadline.hasPassed()) {
            throw e;
          }
        }
      }
    } finally {
      CURRENT.set(outer);
      if (guard.interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Returns whether the thread is interrupted, and free to act on it. */
  static boolean isInterrupted() {
    return !absorbInterrupt() && Thread.currentThread().isInterrupted();
  }

  /** Returns whether there was an interrupt, which is now held back. */
  static boolean absorbInterrupt() {
    InterruptGuard guard = Thread.currentThread().isInterrupted() ? CURRENT.get() : null;
    if (guard == null) {
      return false;
    }
    guard.interrupted = true;
    return Thread.interrupted();
  }
}
