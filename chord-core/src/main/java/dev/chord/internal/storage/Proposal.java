package dev.chord.internal.storage;

import dev.chord.api.Delta;
import dev.chord.internal.codec.EntryWriter;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.History;
import dev.chord.internal.state.Ledger;
import dev.chord.internal.state.LogInfo;
import dev.chord.internal.state.OutlineState;
import dev.chord.internal.state.State;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Write;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A write for the store, with the state that it expects and the one that it makes.
 *
 * @param needsProof whether it is a delete that must not take credit for another's
 */
public record Proposal(
    Write write, @Nullable State before, @Nullable State after, boolean needsProof) {
  /** Below this, a snapshot saves too little to be worth its write. */
  private static final int SLACK = 2048;

  /** However late a write is, a history that is quick to diff stays whole. */
  private static final long LEAST_DIFF_NANOS = 20_000_000;

  Proposal(Write write, @Nullable State before, @Nullable State after) {
    this(write, before, after, false);
  }

  /** For a store of bytes: a small entry; or a snapshot, once the log rivals one in size. */
  static Proposal encoding(Draft draft, long writer, long claimMillis, Deadline deadline) {
    State before = draft.base();
    History history = draft.history();
    if (history == null && !draft.leavesRecord()) {
      Write delete = new Write.Delete(draft.id(), Objects.requireNonNull(before).mark());
      return new Proposal(delete, before, null, draft.needsProof());
    }
    if (before instanceof OutlineState) {
      throw new IllegalStateException("An outline has no data to write");
    }
    Mark mark = nextMark(before);
    LogInfo old = before == null ? null : before.log();
    Ledger ledger = (old == null ? Ledger.EMPTY : old.ledger()).with(writer, mark);
    if (before != null && history != null && !draft.needsSnapshot()) {
      Proposal append = append(draft, before, history, mark, ledger, claimMillis);
      if (append != null) {
        return append;
      }
    }
    long lineage = old == null ? mark.tag() : old.lineage();
    // Most of the time is left for encoding and sending: history may go, but the write must not.
    long diffNanos = Math.max(deadline.remainingNanos() / 4, LEAST_DIFF_NANOS);
    List<Delta> steps = draft.snapshotSteps(Deadline.after(Duration.ofNanos(diffNanos)));
    State bare =
        draft.toState(mark, new LogInfo(lineage, ledger, claimMillis, 0, LogInfo.Steps.NONE, 0, 0));
    Entry entry = EntryWriter.base(bare, steps);
    long oldest = bare.history().oldest();
    LogInfo log =
        new LogInfo(
            lineage,
            ledger,
            claimMillis,
            oldest,
            plus(LogInfo.Steps.NONE, steps, bare.history().weight()),
            entry.size(),
            0);
    Write write = new Write.Replace(draft.id(), State.markOf(before), entry);
    return new Proposal(write, before, draft.toState(mark, log));
  }

  private static @Nullable Proposal append(
      Draft draft, State before, History history, Mark mark, Ledger ledger, long claimMillis) {
    long room =
        3 * (Values.size(draft.data()) + history.weight() + draft.bookkeeping().root.size)
            + 2 * SLACK;
    long weight = draft.stepsWeight();
    if (weight > room) {
      return null;
    }
    long writer = ledger.lines().get(0).writer();
    Entry entry = EntryWriter.increment(draft, mark, writer, claimMillis);
    LogInfo old = before.log();
    long appended = old.appendedBytes() + entry.size();
    // A claim must be quick, and the commit that follows it can write the snapshot.
    if (claimMillis == 0
        && (appended >= Math.max(old.baseBytes(), SLACK) || old.baseBytes() + appended > room)) {
      return null;
    }
    LogInfo log =
        new LogInfo(
            old.lineage(),
            ledger,
            claimMillis,
            old.oldest(),
            plus(old.steps(), draft.steps(), weight),
            old.baseBytes(),
            appended);
    Write write = new Write.Append(draft.id(), before.mark(), entry);
    return new Proposal(write, before, draft.toState(mark, log));
  }

  private static LogInfo.Steps plus(LogInfo.Steps old, List<Delta> steps, long weight) {
    return steps.isEmpty() ? old : old.plus(weight, steps.get(0).insertedAt().toEpochMilli());
  }

  public static Proposal removal(String id, State before) {
    return new Proposal(new Write.Delete(id, before.mark()), before, null);
  }

  public static Proposal check(String id, @Nullable State state) {
    return new Proposal(new Write.Check(id, State.markOf(state)), state, state);
  }

  public String id() {
    return write.id();
  }

  /** Returns whether a state is of the log that this expects, and not of one created since. */
  public boolean isSameLog(@Nullable State now) {
    return before != null && now != null && now.log().lineage() == before.log().lineage();
  }

  /**
   * A delete that finds another log answers as of the moment when there was none. Trying again
   * could remove a second context, had the back end resent the first delete unnoticed.
   */
  public boolean wasRemovedMeanwhile(@Nullable State now) {
    return write instanceof Write.Delete && !isSameLog(now);
  }

  static Mark nextMark(@Nullable State before) {
    long sequence = before == null ? 1 : before.mark().sequence() + 1;
    return new Mark(sequence, ThreadLocalRandom.current().nextLong());
  }
}
