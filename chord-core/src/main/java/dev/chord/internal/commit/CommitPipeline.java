package dev.chord.internal.commit;

import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.internal.commit.CommitSender.Receipt;
import dev.chord.internal.runtime.Counters;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.Hints;
import dev.chord.internal.storage.Proposal;
import dev.chord.internal.storage.StateKeeping;
import dev.chord.internal.storage.StateKeeping.Visit;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The four steps of every commit: {@link #draft}, {@link #propose}, send, and {@link #announce}. A
 * single write, a page of a bulk call and a transaction differ only in how they are sent.
 */
public record CommitPipeline(
    Settings settings,
    StateKeeping keeping,
    CommitSender sender,
    Hints hints,
    Counters counters,
    LongConsumer onTtl) {

  /** A draft on its way to the store. */
  private record Attempt(Draft draft, Proposal proposal, Visit visit) {}

  public Draft draft(String id, @Nullable State state) {
    return new Draft(id, state, settings.rules(), settings.clock().millis());
  }

  /** Commits one draft. */
  Receipt commit(Draft draft, Visit visit, Deadline deadline) {
    Attempt attempt = propose(draft, visit, deadline);
    try {
      return announce(attempt, sender.send(attempt.proposal(), deadline), deadline);
    } catch (RuntimeException e) {
      throw failed(List.of(attempt), e);
    }
  }

  /**
   * Commits each draft by itself, in one exchange. It caches none: a bulk call would flush the
   * cache.
   */
  public List<Receipt> commitEach(List<Draft> drafts, Deadline deadline) {
    List<Attempt> attempts =
        drafts.stream().map(draft -> propose(draft, Visit.UNCACHED, deadline)).toList();
    try {
      List<Outcome> outcomes = sender.sendEach(proposals(attempts), deadline);
      List<Receipt> receipts = new ArrayList<>();
      for (Attempt attempt : attempts) {
        Outcome outcome = outcomes.get(receipts.size());
        receipts.add(
            announce(attempt, sender.settle(attempt.proposal(), outcome, deadline), deadline));
      }
      return receipts;
    } finally {
      drafts.forEach(draft -> hints.unsure(draft.id()));
    }
  }

  /** Commits all drafts or none, and returns which. Those that change nothing are only checked. */
  public boolean commitTogether(List<Draft> drafts, Deadline deadline) {
    List<Attempt> attempts =
        drafts.stream().map(draft -> propose(draft, keeping.visit(draft.id()), deadline)).toList();
    try {
      if (!sender.sendAtomically(proposals(attempts), deadline)) {
        counters.conflicts.increment();
        attempts.forEach(attempt -> attempt.visit().expect(null));
        return false;
      }
      attempts.forEach(
          each -> announce(each, new Receipt(true, each.proposal().after()), deadline));
      return true;
    } catch (RuntimeException e) {
      throw failed(attempts, e);
    }
  }

  /** Returns whether the heads that the drafts begin with all hold at one moment. */
  public boolean confirm(List<Draft> drafts, Deadline deadline) {
    drafts.forEach(this::noteRead);
    List<Proposal> checks =
        drafts.stream().map(draft -> Proposal.check(draft.id(), draft.base())).toList();
    boolean holds = checks.size() == 1 || sender.sendAtomically(checks, deadline);
    counters.conflicts.add(holds ? 0 : 1);
    return holds;
  }

  /** Ends a write that succeeds with nothing to commit: what it has read must be durable too. */
  public void commitNothing(List<String> ids, Deadline deadline) {
    if (!ids.isEmpty()) {
      sender.awaitDurable(ids, deadline);
    }
  }

  /** Notes a state that was read round the cache: near reads must not show what came before it. */
  public void noteRead(Draft draft) {
    keeping.doubt(draft.id(), State.markOf(draft.base()));
  }

  /** Commits an entry that changes nothing, and asks other writers to hold back for so long. */
  Receipt commitClaim(Draft empty, long millis, Deadline deadline) {
    return sender.send(keeping.propose(empty, sender.writer(), millis, deadline), deadline);
  }

  /** Returns whether committing the draft calls the application's exporter. */
  public boolean exports(Draft draft) {
    return settings.removalExporter() != null && draft.expired() != null;
  }

  private Attempt propose(Draft draft, Visit visit, Deadline deadline) {
    if (!draft.isDirty()) {
      return new Attempt(draft, Proposal.check(draft.id(), draft.base()), visit);
    } else if (exports(draft)) {
      Objects.requireNonNull(settings.removalExporter()).accept(draft.expired());
    }
    Proposal proposal = keeping.propose(draft, sender.writer(), 0, deadline);
    visit.expect(proposal.after());
    hints.sending(draft.id());
    return new Attempt(draft, proposal, visit);
  }

  private static List<Proposal> proposals(List<Attempt> attempts) {
    return attempts.stream().map(Attempt::proposal).toList();
  }

  /** Tells the cache, the counters and the subscribers how an attempt has ended. */
  private Receipt announce(Attempt attempt, Receipt receipt, Deadline deadline) {
    Draft draft = attempt.draft();
    boolean written = receipt.applied() && draft.isDirty();
    State known =
        written && sender.removeLogIfGone(attempt.proposal(), deadline) ? null : receipt.state();
    attempt.visit().learn(known);
    attempt.visit().expect(null);
    if (written) {
      counters.writes.add(draft.writes());
      if (draft.expired() != null) {
        counters.expirations.increment();
      }
      if (draft.lifetime().isFinite()) {
        onTtl.accept(draft.lifetime().deadline());
      }
      hints.committed(draft.id(), State.markOf(known));
    } else if (!receipt.applied() && !receipt.removedByAnother()) {
      counters.conflicts.increment();
    }
    return receipt;
  }

  private RuntimeException failed(List<Attempt> attempts, RuntimeException cause) {
    for (Attempt attempt : attempts) {
      attempt.visit().expect(null);
      if (cause instanceof OutcomeUnknownException || cause instanceof CorruptDataException) {
        hints.unsure(attempt.draft().id());
      }
    }
    return cause;
  }
}
