package dev.chord.engine;

import dev.chord.api.Context;
import dev.chord.codec.EntryWriter;
import dev.chord.internal.value.Values;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Write;
import dev.chord.state.Draft;
import dev.chord.state.History;
import dev.chord.state.Journal;
import dev.chord.state.Ledger;
import dev.chord.state.Lifetime;
import dev.chord.state.State;
import dev.chord.state.Step;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A write for the store, with the state that it expects and the one that it makes.
 *
 * @param needsProof whether it is a delete that must not take credit for another's
 */
record Proposal(Write write, @Nullable State before, @Nullable State after, boolean needsProof) {
  /** Below this, a snapshot saves too little to be worth its write. */
  private static final int SLACK = 2048;

  private Proposal(Write write, @Nullable State before, @Nullable State after) {
    this(write, before, after, false);
  }

  /** For a store that keeps objects. */
  static Proposal holding(Draft draft, long writer, long claimMillis) {
    State before = draft.base();
    if (draft.history() == null && !draft.leavesRecord()) {
      return removal(draft.id(), Objects.requireNonNull(before));
    }
    Mark mark = nextMark(before);
    Journal journal = claimMillis == 0 ? Journal.NONE : Journal.claiming(writer, mark, claimMillis);
    State after = stateOf(draft, mark, journal);
    Entry entry = Entry.holding(after.mark(), after, after.size());
    return new Proposal(new Write.Replace(draft.id(), State.markOf(before), entry), before, after);
  }

  /** For a store of bytes: a small entry; or a snapshot, once the log rivals one in size. */
  static Proposal encoding(Draft draft, long writer, long claimMillis) {
    State before = draft.base();
    History history = draft.history();
    if (history == null && !draft.leavesRecord()) {
      Write delete = new Write.Delete(draft.id(), Objects.requireNonNull(before).mark());
      return new Proposal(delete, before, null, draft.needsProof());
    }
    Mark mark = nextMark(before);
    Journal old = before == null ? null : before.journal();
    Ledger ledger = (old == null ? Ledger.EMPTY : old.ledger()).with(writer, mark);
    if (before != null && history != null && !draft.needsSnapshot()) {
      Proposal append = append(draft, before, history, mark, ledger, claimMillis);
      if (append != null) {
        return append;
      }
    }
    long lineage = old == null ? mark.tag() : old.lineage();
    State bare = stateOf(draft, mark, new Journal(lineage, ledger, claimMillis, 0, 0, 0));
    Entry entry = EntryWriter.base(bare);
    long oldest = bare.history().oldest();
    Journal journal = new Journal(lineage, ledger, claimMillis, oldest, entry.size(), 0);
    Write write = new Write.Replace(draft.id(), State.markOf(before), entry);
    return new Proposal(write, before, stateOf(draft, mark, journal));
  }

  private static @Nullable Proposal append(
      Draft draft, State before, History history, Mark mark, Ledger ledger, long claimMillis) {
    long room = 3 * (Values.size(draft.data()) + history.weight()) + 2 * SLACK;
    long weight = 0;
    for (Step step : draft.steps()) {
      weight += step.weight();
    }
    if (weight > room) {
      return null;
    }
    long writer = ledger.lines().get(0).writer();
    Entry entry =
        EntryWriter.increment(before, mark, writer, draft.lifetime(), claimMillis, draft.steps());
    Journal old = before.journal();
    long appended = old.appendedBytes() + entry.size();
    // A claim must be quick, and the commit that follows it can write the snapshot.
    if (claimMillis == 0
        && (appended >= Math.max(old.baseBytes(), SLACK) || old.baseBytes() + appended > room)) {
      return null;
    }
    Journal journal =
        new Journal(old.lineage(), ledger, claimMillis, old.oldest(), old.baseBytes(), appended);
    Write write = new Write.Append(draft.id(), before.mark(), entry);
    return new Proposal(write, before, stateOf(draft, mark, journal));
  }

  static Proposal removal(String id, State before) {
    return new Proposal(new Write.Delete(id, before.mark()), before, null);
  }

  static Proposal check(String id, @Nullable State state) {
    return new Proposal(new Write.Check(id, State.markOf(state)), state, state);
  }

  String id() {
    return write.id();
  }

  /** Returns whether a state is of the log that this expects, and not of one created since. */
  boolean isSameLog(@Nullable State now) {
    return before != null && now != null && now.journal().lineage() == before.journal().lineage();
  }

  /**
   * A delete that finds another log answers as of the moment when there was none. Trying again
   * could remove a second context, had the back end resent the first delete unnoticed.
   */
  boolean wasRemovedMeanwhile(@Nullable State now) {
    return write instanceof Write.Delete && !isSameLog(now);
  }

  private static Mark nextMark(@Nullable State before) {
    long sequence = before == null ? 1 : before.mark().sequence() + 1;
    return new Mark(sequence, ThreadLocalRandom.current().nextLong());
  }

  private static State stateOf(Draft draft, Mark mark, Journal journal) {
    History history = draft.history();
    if (history == null) {
      History nothing = History.of(Context.of(draft.id(), 1, Map.of()));
      return new State(mark, nothing, Lifetime.GONE, 0, journal);
    }
    return new State(mark, history, draft.lifetime(), draft.origin(), journal);
  }
}
