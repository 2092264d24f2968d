package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Compare-and-set, one caller at a time. */
abstract class CommitTests extends StoreTopic {
  CommitTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void creatingALogThatExistsConflicts() {
    List<Entry> log = create("a", 2);

    assertConflicts(new Write.Replace("a", null, Entries.after(null)), log);
    assertConflicts(new Write.Check("a", null), log);
  }

  @Test
  void aWriteThatExpectsAnOlderHeadConflicts() {
    List<Entry> log = create("a", 3);

    for (Entry older : log.subList(0, 2)) {
      writesExpecting("a", older.mark()).forEach(write -> assertConflicts(write, log));
    }
  }

  @Test
  void aWriteThatExpectsAMissingLogConflicts() {
    writesExpecting("a", new Mark(1, 0)).forEach(write -> assertConflicts(write, List.of()));
  }

  @Test
  void headsAreComparedInEveryBitOfSequenceAndTag() {
    for (long tag : new long[] {0, -1, Long.MIN_VALUE, Long.MAX_VALUE, (1L << 53) + 1}) {
      String id = "a" + tag;
      Entry entry = Entries.at(new Mark(1, tag), 8);
      commit(new Write.Replace(id, null, entry));

      for (Mark near :
          List.of(new Mark(1, tag ^ 1), new Mark(1, tag ^ (1L << 63)), new Mark(2, tag))) {
        writesExpecting(id, near).forEach(write -> assertConflicts(write, List.of(entry)));
      }
      commit(new Write.Delete(id, entry.mark()));
    }
  }

  @Test
  void aReplacementBecomesTheWholeLog() {
    Mark head = Entries.head(create("a", 5));
    Entry snapshot = Entries.after(head);

    commit(new Write.Replace("a", head, snapshot));

    assertHolds("a", List.of(snapshot));
  }

  @Test
  void aDeleteLeavesNothingBehind() {
    Mark head = Entries.head(create("a", 5));

    commit(new Write.Delete("a", head));

    assertHolds("a", List.of());
    writesExpecting("a", head).forEach(write -> assertConflicts(write, List.of()));
    assertHolds("a", create("a", 2));
  }

  @Test
  void aCheckThatHoldsChangesNothing() {
    List<Entry> log = create("a", 2);

    commit(new Write.Check("a", Entries.head(log)));
    commit(new Write.Check("b", null));

    assertHolds("a", log);
    assertHolds("b", List.of());
  }

  @Test
  void aCommitThatIsSentAgainConflicts() {
    Entry first = Entries.after(null);
    Entry second = Entries.after(first.mark());
    Entry third = Entries.after(second.mark());

    sendTwice(new Write.Replace("a", null, first), List.of(first));
    sendTwice(new Write.Append("a", first.mark(), second), List.of(first, second));
    sendTwice(new Write.Replace("a", second.mark(), third), List.of(third));
    sendTwice(new Write.Delete("a", third.mark()), List.of());
  }

  @Test
  void aLargeCommitThatIsSentAgainLeavesTheFirstIntact() {
    Entry first = Entries.after(null, 200_000);
    Entry second = Entries.after(first.mark(), 200_000);

    sendTwice(new Write.Replace("a", null, first), List.of(first));
    sendTwice(new Write.Append("a", first.mark(), second), List.of(first, second));
  }

  private void sendTwice(Write write, List<Entry> result) {
    commit(write);
    assertConflicts(write, result);
  }

  @Test
  void aCommitPastItsDeadlineIsReportedTruthfully() {
    Entry entry = Entries.after(null);
    Write write = new Write.Replace("a", null, entry);

    assertTruthful(
        attempt(() -> store().commit(write, Deadline.after(Duration.ZERO))), write, entry);
  }

  @Test
  void anInterruptIsKeptAndLeavesTheStoreUsable() {
    List<Entry> bystander = create("b", 2);
    Entry entry = Entries.after(null);
    Write write = new Write.Replace("a", null, entry);
    Outcome outcome;
    boolean kept;

    Thread.currentThread().interrupt();
    try {
      outcome = attempt(() -> store().commit(write, deadline()));
    } finally {
      kept = Thread.interrupted();
    }

    assertThat(kept).as("the thread's interrupt status").isTrue();
    assertTruthful(outcome, write, entry);
    assertHolds("b", bystander);
  }

  private void assertTruthful(@Nullable Outcome outcome, Write write, Entry entry) {
    if (outcome == null) {
      commit(write);
    } else if (outcome instanceof Outcome.Unknown) {
      assertThat(store().commit(write, deadline())).isNotInstanceOf(Outcome.Unknown.class);
    } else {
      assertThat(outcome).isEqualTo(Outcome.DONE);
    }
    assertHolds(write.id(), List.of(entry));
  }
}
