package dev.chord.internal.commit;

import dev.chord.api.ChordException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.OverloadedException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.StateKeeping;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Keeps instances that race for one context from starving each other.
 *
 * <p>Backoff alone favours the last winner, who knows the head. So a writer that keeps losing
 * commits a <i>claim</i>: an empty entry, which costs no time to make, that asks the others to hold
 * back until its next commit or for a short while. And since even a claim can lose to a nearer
 * writer for good, one that has committed without a break for long makes a short one. All this is
 * courtesy: compare-and-set alone keeps the data right.
 */
public record Contention(Settings settings, States states, CommitPipeline pipeline, long writer) {
  /** So many conflicts are retried at once, with the state that they brought. */
  static final int QUICK_RETRIES = 2;

  private static final int LOSSES_BEFORE_CLAIM = 4;
  private static final long STREAK_NANOS = 500_000_000;
  private static final long BREAK_NANOS = 5_000_000;

  /** Begins a call that may lose to others. */
  public Race race(Deadline deadline) {
    return new Race(deadline);
  }

  /** One call's attempts. For one thread. */
  public final class Race {
    private final Deadline deadline;
    private int losses;

    /** Any attempt can be the first to reach the slow part, so all of them count. */
    private long longestNanos;

    /**
     * When this attempt began to wait for claims, and when it stops; both hold for all its
     * contexts.
     */
    private long waitStart;

    private long waitLimit;
    private boolean waiting;

    private Race(Deadline deadline) {
      this.deadline = deadline;
    }

    int losses() {
      return losses;
    }

    /** Notes that the attempt begun at this {@link System#nanoTime} has lost, and backs off. */
    public void lost(String id, long start) {
      longestNanos = Math.max(longestNanos, System.nanoTime() - start);
      waiting = false;
      backOff(id, ++losses);
    }

    /** Throws if the caller's time is up; else waits a random while, longer after more tries. */
    private void backOff(String id, int tries) {
      if (tries > QUICK_RETRIES) {
        long most = Math.min(25_000L << Math.min(tries, 7), deadline.remainingNanos());
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(most + 1));
      }
      if (InterruptGuard.isInterrupted()) {
        throw new ChordException("The write to " + Values.quote(id) + " was interrupted");
      } else if (deadline.hasPassed()) {
        throw new OverloadedException(
            "The write to " + Values.quote(id) + " timed out after " + losses + " lost races");
      }
    }

    /**
     * Waits out another writer's claim and, after several losses, makes its own. Returns the state
     * to try with.
     */
    public @Nullable State ready(String id, @Nullable State known) {
      State state = awaitClaim(id, known, true);
      for (int tries = 1; mustClaim(); tries++) {
        CommitSender.Receipt receipt = claim(id, state, longestNanos, deadline);
        if (receipt.applied()) {
          return receipt.state();
        }
        losses++;
        // Each conflict brings a fresher head, so claims go in short bursts.
        boolean pause = tries % (QUICK_RETRIES + 1) == 0;
        backOff(id, pause ? losses : 0);
        state = pause ? states.fetch(id, receipt.state(), deadline) : receipt.state();
        state = awaitClaim(id, state, false);
      }
      return state;
    }

    /**
     * Waits, for half the time left at most, until no other writer's claim stands. The claims that
     * an attempt found {@code atItsStart} run out side by side, so that a dead writer's cost their
     * length once. The attempt's commit or release then clears them.
     */
    private @Nullable State awaitClaim(String id, @Nullable State state, boolean atItsStart) {
      if (!isClaimedByAnother(state)) {
        return state;
      }
      long since = System.nanoTime();
      long limit = since + deadline.remainingNanos() / 2;
      if (atItsStart && waiting) {
        since = waitStart;
        limit = waitLimit;
      } else if (atItsStart) {
        waiting = true;
        waitStart = since;
        waitLimit = limit;
      }
      // A claim can follow a claim between two looks. Overriding it would waste that attempt.
      while (state != null && isClaimedByAnother(state)) {
        long asked = Math.min(state.log().claimMillis(), 60_000) * 1_000_000;
        State now = awaitChange(id, state, since + Math.min(asked, limit - since), deadline);
        if (state.mark().equals(State.markOf(now))) {
          break;
        }
        state = now;
        since = System.nanoTime();
      }
      return state;
    }

    /** A call whose attempts are long would be out of time before it had lost often enough. */
    private boolean mustClaim() {
      return losses >= LOSSES_BEFORE_CLAIM
          || (losses > 0 && deadline.remainingNanos() / LOSSES_BEFORE_CLAIM < longestNanos);
    }
  }

  static void takeBreakIfDue(StateKeeping.Visit visit) {
    if (visit.endsStreak(BREAK_NANOS, STREAK_NANOS)) {
      long end = System.nanoTime() + BREAK_NANOS;
      while (end - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted()) {
        LockSupport.parkNanos(end - System.nanoTime());
      }
    }
  }

  private @Nullable State awaitChange(String id, State claimed, long end, Deadline deadline) {
    State now = claimed;
    for (long pause = 200_000;
        claimed.mark().equals(State.markOf(now)) && end - System.nanoTime() > 0;
        pause = Math.min(2 * pause, 10_000_000)) {
      if (InterruptGuard.isInterrupted()) {
        break;
      }
      LockSupport.parkNanos(pause);
      now = states.fetch(id, now, deadline);
    }
    return now;
  }

  private boolean isClaimedByAnother(@Nullable State state) {
    // Nobody clears the claim on a context that has expired.
    return state != null
        && state.log().isClaimedAgainst(writer)
        && State.live(state, settings.clock()) != null;
  }

  /** Gives up this instance's claim, if that is the state. Returns the newest state seen. */
  public @Nullable State withdraw(String id, @Nullable State state, Deadline deadline) {
    return isClaimedByAnother(state) ? state : release(id, state, deadline);
  }

  /** Clears a claim that no commit has followed, lest every later writer wait it out again. */
  public @Nullable State release(String id, @Nullable State state, Deadline deadline) {
    if (!State.isClaimed(state)) {
      return state;
    }
    Draft nothing = pipeline.draft(id, state);
    try {
      if (nothing.context() != null) {
        return pipeline.commitClaim(nothing, 0, deadline).state();
      }
    } catch (ChordException e) {
      Logs.debug("A claim is left to run out", e);
    }
    return state;
  }

  /** Tries once to claim a context for an attempt that takes so long. */
  private CommitSender.Receipt claim(
      String id, @Nullable State state, long attemptNanos, Deadline deadline) {
    Draft nothing = pipeline.draft(id, state);
    if (nothing.context() == null) {
      return new CommitSender.Receipt(true, state);
    }
    long millis = Math.min(20 + 3 * attemptNanos / 1_000_000, settings.timeout().toMillis());
    try {
      return pipeline.commitClaim(nothing, millis + 1, deadline);
    } catch (OutcomeUnknownException e) {
      // The caller's write has not been sent, so its outcome is known.
      throw new StoreUnavailableException("The store gave no answer", e);
    }
  }
}
