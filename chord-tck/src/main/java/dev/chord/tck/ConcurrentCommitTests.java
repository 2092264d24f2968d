package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Reads and commits of one id are linearizable, from many threads and two stores. */
abstract class ConcurrentCommitTests extends StoreTopic {
  ConcurrentCommitTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void ofRacingCreatorsExactlyOneWins() throws Exception {
    Map<String, Entry> winners = new ConcurrentHashMap<>();
    CyclicBarrier round = new CyclicBarrier(4);

    Race.run(
        4,
        thread -> {
          Store store = storeOf(thread);
          for (int i = 0; i < 25; i++) {
            Entry entry = Entries.after(null);
            round.await();
            Outcome outcome = store.commit(new Write.Replace("a" + i, null, entry), deadline());
            if (outcome instanceof Outcome.Done) {
              assertThat(winners.put("a" + i, entry)).as("an earlier winner").isNull();
            }
          }
        });

    assertThat(winners).hasSize(25);
    winners.forEach((id, entry) -> assertHolds(id, List.of(entry)));
  }

  @Test
  void racingAppendsThatWereAcknowledgedAreTheLog() throws Exception {
    Entry first = create("a", 1).get(0);
    Map<Long, Entry> winners = new ConcurrentHashMap<>(Map.of(1L, first));

    Race.run(
        4,
        thread -> {
          Store store = storeOf(thread);
          Mark head = first.mark();
          while (head.sequence() < 120) {
            Entry entry = Entries.after(head);
            Outcome outcome = store.commit(new Write.Append("a", head, entry), deadline());
            if (outcome instanceof Outcome.Conflict conflict) {
              Mark newer = Entries.head(conflict.newer().entries());
              assertThat(newer.sequence())
                  .as("the head in a conflict")
                  .isGreaterThan(head.sequence());
              head = newer;
            } else {
              assertThat(outcome).isEqualTo(Outcome.DONE);
              head = entry.mark();
              assertThat(winners.put(head.sequence(), entry)).as("an earlier winner").isNull();
            }
          }
        });

    assertHolds("a", List.copyOf(new TreeMap<>(winners).values()));
  }

  @Test
  void readersSeeWholeLogsWhileSnapshotsAreWrittenAndGarbageIsCollected() throws Exception {
    Entry first = create("a", 1).get(0);
    AtomicLong acknowledged = new AtomicLong(1);
    Map<Long, Entry> sent = new ConcurrentHashMap<>(Map.of(1L, first));

    Race.run(
        3,
        thread -> {
          if (thread == 0) {
            writeWithSnapshots(first.mark(), sent, acknowledged);
            return;
          }
          for (long floor = 0, reads = 0; floor < 100; reads++) {
            Race.checkRunning();
            floor = acknowledged.get();
            List<Entry> log = storeOf(thread).read("a", null, deadline()).entries();
            long head = Entries.head(log).sequence();
            assertThat(head)
                .as("the head after an acknowledged commit")
                .isGreaterThanOrEqualTo(floor);
            List<Entry> expected =
                LongStream.rangeClosed(head - (head - 1) % 5, head).mapToObj(sent::get).toList();
            Entries.assertSame("a log read during writes", log, expected);
            if (thread == 1 && reads % 16 == 0) {
              otherStore().collectGarbage();
            }
          }
        });
  }

  /** Every fifth entry is a snapshot, of a size that a store may well keep apart from the head. */
  private void writeWithSnapshots(Mark first, Map<Long, Entry> sent, AtomicLong acknowledged) {
    for (Mark head = first; head.sequence() < 100; ) {
      boolean snapshot = head.sequence() % 5 == 0;
      Entry entry = Entries.after(head, snapshot ? 10_000 : 300);
      sent.put(entry.mark().sequence(), entry);
      commit(snapshot ? new Write.Replace("a", head, entry) : new Write.Append("a", head, entry));
      head = entry.mark();
      acknowledged.set(head.sequence());
    }
  }

  @Test
  void ofADeleteAndAnAppendExactlyOneWins() throws Exception {
    for (int i = 0; i < 15; i++) {
      String id = "a" + i;
      Entry first = create(id, 1).get(0);
      Entry second = Entries.after(first.mark());
      List<Write> writes =
          List.of(new Write.Delete(id, first.mark()), new Write.Append(id, first.mark(), second));
      Set<Integer> winners = ConcurrentHashMap.newKeySet();

      Race.run(
          2,
          thread -> {
            if (storeOf(thread).commit(writes.get(thread), deadline()) instanceof Outcome.Done) {
              winners.add(thread);
            }
          });

      assertThat(winners).hasSize(1);
      assertHolds(id, winners.contains(0) ? List.of() : List.of(first, second));
    }
  }
}
