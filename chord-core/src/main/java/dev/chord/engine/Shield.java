package dev.chord.engine;

import dev.chord.api.ChordException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Deadline;
import org.jspecify.annotations.Nullable;

/**
 * Holds back the interrupt of a thread that commits for others, until their commit has ended. One
 * caller's interrupt must not fail the rest.
 */
final class Shield {
  private static final ThreadLocal<@Nullable Shield> CURRENT = new ThreadLocal<>();

  private boolean interrupted;

  private Shield() {}

  /** Runs a commit, and again if an interrupt ended it before anything was applied. */
  static void run(Runnable commit, Deadline deadline) {
    Shield outer = CURRENT.get();
    Shield shield = new Shield();
    CURRENT.set(shield);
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
      if (shield.interrupted) {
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
    Shield shield = Thread.currentThread().isInterrupted() ? CURRENT.get() : null;
    if (shield == null) {
      return false;
    }
    shield.interrupted = true;
    return Thread.interrupted();
  }
}
