package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Capability;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@link Store#commitAtomically} is all or nothing. */
abstract class AtomicCommitTests extends StoreTopic {
  private static final String A = "{t}a";
  private static final String B = "{t}b";

  AtomicCommitTests(StoreContract contract) {
    super(contract);
  }

  @BeforeEach
  void needsTransactions() {
    require(Capability.TRANSACTIONS);
  }

  @Test
  void writesOfEveryKindAreAppliedTogetherAndOnce() {
    Entry a = create(A, 1).get(0);
    Mark b = Entries.head(create(B, 3));
    List<Entry> checked = create("{t}checked", 2);
    Entry appended = Entries.after(a.mark());
    Entry snapshot = Entries.after(b, 200_000);
    Entry created = Entries.after(null);
    List<Write> writes =
        List.of(
            new Write.Append(A, a.mark(), appended),
            new Write.Replace(B, b, snapshot),
            new Write.Replace("{t}new", null, created),
            new Write.Check("{t}checked", Entries.head(checked)),
            new Write.Check("{t}none", null));

    assertThat(store().commitAtomically(writes, deadline())).isEqualTo(Outcome.DONE);
    assertThat(store().commitAtomically(writes, deadline())).isInstanceOf(Outcome.Conflict.class);

    assertHolds(otherStore(), A, List.of(a, appended));
    assertHolds(otherStore(), B, List.of(snapshot));
    assertHolds(otherStore(), "{t}new", List.of(created));
    assertHolds(otherStore(), "{t}checked", checked);
    assertThat(scan(store(), "")).containsOnly(A, B, "{t}new", "{t}checked");
  }

  @Test
  void oneWrongHeadInAnyPlaceStopsAllWrites() {
    List<Entry> a = create(A, 2);
    List<Entry> b = create(B, 2);
    Mark stale = b.get(0).mark();
    List<Write> losers =
        List.of(
            new Write.Append(B, stale, Entries.after(stale)),
            new Write.Replace(B, stale, Entries.after(stale)),
            new Write.Replace(B, null, Entries.after(null)),
            new Write.Check(B, stale),
            new Write.Check(B, null),
            new Write.Check("{t}none", stale));

    for (Write loser : losers) {
      for (int place = 0; place < 3; place++) {
        List<Write> writes = new ArrayList<>();
        writes.add(new Write.Append(A, Entries.head(a), Entries.after(Entries.head(a))));
        writes.add(new Write.Replace("{t}new", null, Entries.after(null)));
        writes.add(place, loser);

        assertThat(store().commitAtomically(writes, deadline()))
            .as("%s", writes)
            .isInstanceOf(Outcome.Conflict.class);
        assertHolds(A, a);
        assertHolds(B, b);
        assertHolds("{t}new", List.of());
      }
    }
    append(A, a);
    append(B, b);
  }

  @Test
  void noReaderSeesOneWriteWithoutTheOther() throws Exception {
    List<Entry> a = create(A, 1);
    List<Entry> b = create(B, 1);

    Race.run(
        3,
        thread -> {
          if (thread == 0) {
            replaceBothUpTo(60, Entries.head(a), Entries.head(b));
            return;
          }
          // The two logs move in step, so the one that is read later is never behind.
          for (long earlier = 0, turn = 0; earlier < 60; turn++) {
            Race.checkRunning();
            Log log = storeOf(thread).read(turn % 2 == 0 ? A : B, null, deadline());
            long later = Entries.head(log.entries()).sequence();
            assertThat(later).as("the head of the log read later").isGreaterThanOrEqualTo(earlier);
            earlier = later;
          }
        });
  }

  private void replaceBothUpTo(int sequence, Mark a, Mark b) {
    while (a.sequence() < sequence) {
      Entry nextA = Entries.after(a);
      Entry nextB = Entries.after(b);
      List<Write> writes = List.of(new Write.Replace(A, a, nextA), new Write.Replace(B, b, nextB));
      assertThat(store().commitAtomically(writes, deadline())).isEqualTo(Outcome.DONE);
      a = nextA.mark();
      b = nextB.mark();
    }
  }

  @Test
  void ofTwoCommitsThatCheckWhatTheOtherWritesAtMostOneWins() throws Exception {
    for (int i = 0; i < 20; i++) {
      List<String> ids = List.of(A + i, B + i);
      List<Mark> heads = ids.stream().map(id -> Entries.head(create(id, 1))).toList();
      AtomicInteger winners = new AtomicInteger();

      Race.run(
          2,
          thread -> {
            Mark own = heads.get(thread);
            List<Write> writes =
                List.of(
                    new Write.Check(ids.get(1 - thread), heads.get(1 - thread)),
                    new Write.Append(ids.get(thread), own, Entries.after(own)));
            if (storeOf(thread).commitAtomically(writes, deadline()) instanceof Outcome.Done) {
              winners.incrementAndGet();
            }
          });

      assertThat(winners.get()).as("the winners").isLessThanOrEqualTo(1);
      assertThat(
              ids.stream()
                  .mapToInt(id -> store().read(id, null, deadline()).entries().size())
                  .sum())
          .as("the entries of both logs")
          .isEqualTo(2 + winners.get());
    }
  }
}
