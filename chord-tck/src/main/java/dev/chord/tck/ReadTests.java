package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Capability;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What {@link Store#read} answers, and that entries come back as they went in. */
abstract class ReadTests extends StoreTopic {
  ReadTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void anIdWithoutALogIsAbsent() {
    assertThat(store().read("a", null, deadline()).isAbsent()).isTrue();
    assertThat(store().read("a", new Mark(1, 1), deadline()).isAbsent()).isTrue();
  }

  @Test
  void aReadBringsAllThatFollowsTheKnownMark() {
    List<Entry> log = create("a", 1);
    while (log.size() < 8) {
      append("a", log);
      assertHolds("a", log);
      for (Entry known : log) {
        Entries.assertAnswers(store().read("a", known.mark(), deadline()), known.mark(), log);
      }
    }
  }

  @Test
  void aMarkThatTheLogLacksBringsTheWholeLog() {
    List<Entry> log = create("a", 3);
    for (Entry entry : log) {
      Mark mark = entry.mark();
      for (Mark foreign :
          List.of(
              new Mark(mark.sequence(), mark.tag() ^ 1),
              new Mark(mark.sequence() + 1, mark.tag()),
              new Mark(mark.sequence() + (1L << 32), mark.tag()))) {
        Entries.assertAnswers(store().read("a", foreign, deadline()), foreign, log);
      }
    }
  }

  @Test
  void marksAreFoundInALogThatBeginsWithASnapshot() {
    List<Entry> before = create("a", 4);
    List<Entry> log = new ArrayList<>(List.of(Entries.after(Entries.head(before))));
    commit(new Write.Replace("a", Entries.head(before), log.get(0)));
    append("a", log);
    append("a", log);

    for (Entry known : Stream.concat(before.stream(), log.stream()).toList()) {
      Entries.assertAnswers(store().read("a", known.mark(), deadline()), known.mark(), log);
    }
  }

  @Test
  void aRecreatedLogIsNotTakenForTheOldOne() {
    List<Entry> old = create("a", 3);
    assertHolds(otherStore(), "a", old);
    commit(new Write.Delete("a", Entries.head(old)));
    List<Entry> log = create("a", 3);

    for (Entry known : old) {
      Entries.assertAnswers(otherStore().read("a", known.mark(), deadline()), known.mark(), log);
    }
  }

  @Test
  void aReadShowsTheCommitBeforeItWhereverThatWasMade() {
    List<Entry> log = create("a", 1);
    for (int i = 0; i < 10; i++) {
      Mark known = Entries.head(log);
      Entries.assertAnswers(otherStore().read("a", known, deadline()), known, log);
      append("a", log);
      Entries.assertAnswers(otherStore().read("a", known, deadline()), known, log);
    }
    commit(new Write.Delete("a", Entries.head(log)));
    assertHolds(otherStore(), "a", List.of());
  }

  @Test
  void entriesOfAnySizeComeBackByteForByte() {
    List<Entry> log = new ArrayList<>(List.of(Entries.after(null, (1 << 20) + 1)));
    commit(new Write.Replace("a", null, log.get(0)));
    for (int size : new int[] {0, 1, 255, 256, 4096, 65_535, 65_536, 5 << 20, 7}) {
      Mark head = Entries.head(log);
      Entry entry = Entries.after(head, size);
      commit(new Write.Append("a", head, entry));
      log.add(entry);
    }
    assertHolds("a", log);
  }

  @Test
  void aLongLogIsKeptWholeAndInOrder() {
    List<Entry> log = create("a", 1100);

    assertHolds("a", log);
    for (int index : new int[] {0, 8, 99, 255, 511, 1023, 1098}) {
      Mark known = log.get(index).mark();
      Entries.assertAnswers(store().read("a", known, deadline()), known, log);
    }
  }

  @Test
  void aStoreThatKeepsObjectsReturnsTheVeryEntry() {
    require(Capability.KEEPS_OBJECTS);
    Entry entry = Entry.holding(new Mark(1, 7), new Object(), 10);
    commit(new Write.Replace("a", null, entry));

    assertThat(store().read("a", null, deadline()).entries()).singleElement().isSameAs(entry);
  }
}
