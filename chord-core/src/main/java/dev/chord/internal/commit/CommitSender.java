package dev.chord.internal.commit;

import dev.chord.api.ChordException;
import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.Proposal;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Takes proposals to the store and finds out what became of them.
 *
 * <p>After an unknown outcome it reads the log. If the ledger shows the commit, it was applied. If
 * the head has moved on without it, it never can be, and the caller may try afresh. If the head has
 * not moved, it may still be on its way, so only that very write is sent again: of two copies, one
 * conflicts. That does not hold for a creation, which a delete between the copies would let through
 * twice; there, and where the log that could tell is gone, the caller is told that nobody knows.
 */
public final class CommitSender {
  /**
   * Whether a proposal was applied, the newest state seen of its context, and whether it was a
   * delete that found the context already gone.
   */
  public record Receipt(boolean applied, @Nullable State state, boolean removedByAnother) {
    Receipt(boolean applied, @Nullable State state) {
      this(applied, state, false);
    }
  }

  private enum Verdict {
    APPLIED,
    LOST,
    UNMOVED,
    UNCLEAR
  }

  private final Store store;
  private final States states;

  /** Removes expired contexts, and says whether there were any. */
  private final Predicate<Deadline> freeSpace;

  /** Tells this instance's commits from all others. */
  private final long writer = ThreadLocalRandom.current().nextLong();

  public CommitSender(Store store, States states, Predicate<Deadline> freeSpace) {
    this.freeSpace = freeSpace;
    this.store = store;
    this.states = states;
  }

  public long writer() {
    return writer;
  }

  Receipt send(Proposal proposal, Deadline given) {
    Deadline deadline = states.fair(given);
    return settle(proposal, commitMakingRoom(List.of(proposal), deadline), deadline);
  }

  /** Sends independent proposals together. Each outcome is then for {@link #settle}. */
  List<Outcome> sendEach(List<Proposal> proposals, Deadline deadline) {
    try {
      return store.commitEach(writes(proposals), share(states.fair(deadline)));
    } catch (OutcomeUnknownException e) {
      throw e;
    } catch (RuntimeException e) {
      return Collections.nCopies(proposals.size(), new Outcome.Unknown(e));
    }
  }

  Receipt settle(Proposal proposal, Outcome outcome, Deadline deadline) {
    if (outcome instanceof Outcome.Conflict conflict) {
      State now = states.decode(proposal.id(), proposal.before(), conflict.newer());
      if (proposal.needsProof() && proposal.wasRemovedMeanwhile(now)) {
        throw unknown(proposal.id(), new ChordException("The context is gone, with no record"));
      }
      Receipt receipt = new Receipt(isShown(proposal, now), now, proposal.wasRemovedMeanwhile(now));
      if (receipt.applied() || receipt.removedByAnother()) {
        awaitDurable(List.of(proposal.id()), deadline);
      }
      return receipt;
    } else if (outcome instanceof Outcome.Unknown unknown) {
      return inquire(List.of(proposal), unknown.cause(), deadline);
    }
    return new Receipt(true, proposal.after());
  }

  /** Returns whether all proposals were applied; if not, none was. */
  public boolean sendAtomically(List<Proposal> all, Deadline given) {
    Deadline deadline = states.fair(given);
    if (all.size() == 1) {
      return send(all.get(0), deadline).applied();
    }
    // An inquiry must read the checked heads first: one that has moved proves the commit lost only
    // if a written head is still unmoved afterwards.
    List<Proposal> proposals = new ArrayList<>(all);
    proposals.sort(Comparator.comparing(each -> !(each.write() instanceof Write.Check)));
    Outcome outcome = commitMakingRoom(proposals, deadline);
    if (outcome instanceof Outcome.Done) {
      return true;
    } else if (proposals.stream().allMatch(each -> each.write() instanceof Write.Check)) {
      return false;
    } else if (outcome instanceof Outcome.Unknown unknown) {
      return inquire(proposals, unknown.cause(), deadline).applied();
    }
    return conflictedWithItself(proposals, deadline);
  }

  /** Waits until what has been read of these contexts is as durable as a commit would be. */
  void awaitDurable(List<String> ids, Deadline deadline) {
    try {
      store.awaitDurable(ids, states.fair(deadline));
    } catch (OutcomeUnknownException e) {
      throw e;
    } catch (RuntimeException e) {
      throw unknown(ids.get(0), e);
    }
  }

  private boolean isApplied(Verdict verdict, List<Proposal> proposals, Deadline deadline) {
    if (verdict == Verdict.APPLIED) {
      awaitDurable(proposals.stream().map(Proposal::id).toList(), deadline);
    }
    return verdict == Verdict.APPLIED;
  }

  /**
   * Removes the log that a recorded removal left, and returns whether it did. If not, cleanup will.
   */
  boolean removeLogIfGone(Proposal applied, Deadline deadline) {
    State after = applied.after();
    try {
      return after != null
          && after.lifetime().kind() == Lifetime.Kind.GONE
          && store.commit(Proposal.removal(applied.id(), after).write(), states.fair(deadline))
              instanceof Outcome.Done;
    } catch (RuntimeException e) {
      Logs.debug("A deleted context's log is left for cleanup", e);
      return false;
    }
  }

  /** A back end can resend unnoticed, so until the logs are read a conflict is no refusal. */
  private boolean conflictedWithItself(List<Proposal> proposals, Deadline given) {
    Deadline deadline = states.fair(given);
    for (int round = 0; ; pause(round++, deadline)) {
      try {
        return isApplied(judge(proposals, look(proposals, deadline), false), proposals, deadline);
      } catch (ChordException e) {
        if (!(e instanceof StoreUnavailableException)
            || deadline.hasPassed()
            || InterruptGuard.isInterrupted()) {
          throw unknown(proposals.get(0).id(), e);
        }
      }
    }
  }

  /** A write that the store refuses is sent again as long as expired contexts make room for it. */
  private Outcome commitMakingRoom(List<Proposal> proposals, Deadline deadline) {
    while (true) {
      try {
        return commit(proposals, states.fair(deadline));
      } catch (StoreUnavailableException | CorruptDataException e) {
        throw e;
      } catch (StoreException refusal) {
        boolean needsRoom =
            writes(proposals).stream()
                .anyMatch(write -> write instanceof Write.Append || write instanceof Write.Replace);
        if (!needsRoom || !freeSpace.test(share(deadline))) {
          throw refusal;
        }
      }
    }
  }

  private Outcome commit(List<Proposal> proposals, Deadline deadline) {
    try {
      return proposals.size() > 1
          ? store.commitAtomically(writes(proposals), share(deadline))
          : store.commit(proposals.get(0).write(), share(deadline));
    } catch (ChordException e) {
      throw e;
    } catch (RuntimeException outsideTheContract) {
      return new Outcome.Unknown(outsideTheContract);
    }
  }

  /** Keeps back some of the time, for the inquiry after a reply that never comes. */
  private static Deadline share(Deadline deadline) {
    return deadline == States.NO_DEADLINE
        ? deadline
        : Deadline.after(Duration.ofNanos(deadline.remainingNanos() / 4 * 3));
  }

  private static List<Write> writes(List<Proposal> proposals) {
    return proposals.stream().map(Proposal::write).toList();
  }

  private Receipt inquire(List<Proposal> proposals, Throwable cause, Deadline deadline) {
    boolean overtaken = false;
    for (int round = 0; !deadline.hasPassed() && !InterruptGuard.isInterrupted(); round++) {
      try {
        List<@Nullable State> now = look(proposals, deadline);
        Verdict verdict = judge(proposals, now, overtaken);
        for (int i = 0; i < proposals.size(); i++) {
          State before = proposals.get(i).before();
          overtaken |= before != null && !before.mark().equals(State.markOf(now.get(i)));
        }
        if (verdict == Verdict.UNCLEAR) {
          break;
        } else if (verdict != Verdict.UNMOVED) {
          return new Receipt(isApplied(verdict, proposals, deadline), now.get(0));
        }
        Outcome outcome = commit(proposals, deadline);
        if (outcome instanceof Outcome.Done) {
          return new Receipt(true, proposals.get(0).after());
        }
        cause = outcome instanceof Outcome.Unknown unknown ? unknown.cause() : cause;
      } catch (StoreUnavailableException e) {
        cause = e;
      } catch (ChordException e) {
        cause = e;
        if (!InterruptGuard.absorbInterrupt()) {
          break;
        }
      }
      pause(round, deadline);
    }
    throw unknown(proposals.get(0).id(), cause);
  }

  private static void pause(int round, Deadline deadline) {
    long pause = round == 0 ? 0 : 1_000_000L << Math.min(round, 6);
    LockSupport.parkNanos(Math.min(pause, deadline.remainingNanos()));
  }

  private static OutcomeUnknownException unknown(String id, Throwable cause) {
    return new OutcomeUnknownException(
        "The write to "
            + Values.quote(id)
            + " was sent, and it is unknown whether it was applied: "
            + (cause instanceof ChordException ? cause.getMessage() : cause.toString()),
        cause);
  }

  private List<@Nullable State> look(List<Proposal> proposals, Deadline deadline) {
    List<@Nullable State> now = new ArrayList<>();
    for (Proposal proposal : proposals) {
      now.add(states.fetchBy(proposal.id(), proposal.before(), share(deadline)));
    }
    return now;
  }

  /**
   * The proposals stand or fall together, so one that can be told decides for all.
   *
   * @param overtaken whether an expected head was seen to be gone before these states were read
   */
  private Verdict judge(List<Proposal> proposals, List<@Nullable State> now, boolean overtaken) {
    List<Verdict> written = new ArrayList<>();
    List<Verdict> checked = new ArrayList<>();
    for (int i = 0; i < proposals.size(); i++) {
      Proposal proposal = proposals.get(i);
      (proposal.write() instanceof Write.Check ? checked : written)
          .add(judge(proposal, now.get(i)));
    }
    if (written.contains(Verdict.APPLIED)) {
      return Verdict.APPLIED;
    } else if (written.contains(Verdict.LOST)) {
      return Verdict.LOST;
    } else if (!written.contains(Verdict.UNMOVED)) {
      return Verdict.UNCLEAR;
    }
    return overtaken || checked.contains(Verdict.LOST) ? Verdict.LOST : Verdict.UNMOVED;
  }

  private Verdict judge(Proposal proposal, @Nullable State now) {
    State before = proposal.before();
    if (isShown(proposal, now)) {
      return Verdict.APPLIED;
    } else if (before == null) {
      return Verdict.UNCLEAR;
    } else if (now != null && now.mark().equals(before.mark())) {
      return Verdict.UNMOVED;
    } else if (proposal.write() instanceof Write.Check) {
      return Verdict.LOST;
    }
    boolean sameLog = proposal.isSameLog(now);
    State after = proposal.after();
    if (after == null) {
      return sameLog ? Verdict.LOST : proposal.needsProof() ? Verdict.UNCLEAR : Verdict.APPLIED;
    }
    return sameLog && Objects.requireNonNull(now).log().ledger().wouldShow(after.mark())
        ? Verdict.LOST
        : Verdict.UNCLEAR;
  }

  private boolean isShown(Proposal proposal, @Nullable State now) {
    State after = proposal.after();
    return now != null
        && after != null
        && !(proposal.write() instanceof Write.Check)
        && now.log().ledger().shows(writer, after.mark());
  }
}
