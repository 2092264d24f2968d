package dev.chord.internal.codec;

import dev.chord.api.Change;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.internal.diff.Diff;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.History;
import dev.chord.internal.state.Ledger;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.State;
import dev.chord.internal.value.Values;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import java.time.Instant;
import java.util.List;
import java.util.Objects;

/** Makes the two kinds of entry. */
public final class EntryWriter {
  private EntryWriter() {}

  /** Returns the entry that is a whole log: the oldest kept version, and the steps from it. */
  public static Entry base(State state, List<Delta> steps) {
    History history = state.history();
    Context oldest = Objects.requireNonNull(history.at(history.oldest()));
    ValueWriter out = new ValueWriter(400 + 3 * Values.size(oldest.data()) + history.weight());
    start(
        out,
        state.bookkeeping().isEmpty() ? Format.BASE : Format.BASE_2,
        state.lifetime(),
        state.log().claimMillis());
    out.fixed(state.log().lineage());
    out.fixed(state.origin());
    ledger(out, state.log().ledger());
    out.count(oldest.version());
    out.fixed(oldest.revision().stamp());
    out.signed(oldest.insertedAt().toEpochMilli());
    out.value(oldest.data());
    out.count(steps.size());
    Instant previous = oldest.insertedAt();
    for (Delta step : steps) {
      step(out, previous, step, history.weightOf(step.version()));
      previous = step.insertedAt();
    }
    if (!state.bookkeeping().isEmpty()) {
      out.value(state.bookkeeping());
    }
    return Entry.of(state.mark(), out.finish());
  }

  /** Returns the entry that follows the draft's base. */
  public static Entry increment(Draft draft, Mark mark, long writer, long claimMillis) {
    State before = Objects.requireNonNull(draft.base());
    ValueWriter out = new ValueWriter(draft.stepsWeight());
    boolean format2 = !draft.bookkeeping().equals(before.bookkeeping());
    start(out, format2 ? Format.INCREMENT_2 : Format.INCREMENT, draft.lifetime(), claimMillis);
    out.fixed(before.mark().tag());
    out.fixed(writer);
    out.count(draft.steps().size());
    Instant previous = before.head().insertedAt();
    for (Delta step : draft.steps()) {
      step(out, previous, step, Diff.of(step).weight());
      previous = step.insertedAt();
    }
    if (format2) {
      changes(out, Diff.of(before.bookkeeping(), draft.bookkeeping()));
    }
    return Entry.of(mark, out.finish());
  }

  private static void start(ValueWriter out, int kind, Lifetime lifetime, long claimMillis) {
    out.count(kind);
    out.count(Format.LIFETIMES.indexOf(lifetime.kind()));
    if (lifetime.ttl() > 0) {
      out.count(lifetime.ttl());
      out.signed(lifetime.deadline());
    }
    out.count(claimMillis);
  }

  private static void ledger(ValueWriter out, Ledger ledger) {
    out.count(ledger.horizon());
    out.count(ledger.lines().size());
    for (Ledger.Line line : ledger.lines()) {
      out.fixed(line.writer());
      out.count(line.mark().sequence());
      out.fixed(line.mark().tag());
    }
  }

  private static void step(ValueWriter out, Instant previous, Delta step, long weight) {
    out.fixed(step.revision().stamp());
    out.signed(step.insertedAt().toEpochMilli() - previous.toEpochMilli());
    out.count(weight);
    changes(out, step.changes());
  }

  private static void changes(ValueWriter out, List<Change> changes) {
    out.count(changes.size());
    for (Change change : changes) {
      List<String> segments = change.pointer().segments();
      out.count(Format.ACTIONS.indexOf(change.action()));
      out.count(segments.size());
      for (String segment : segments) {
        out.key(segment);
      }
      if (change.action() != Change.Action.REMOVED) {
        out.value(change.value());
      }
    }
  }
}
