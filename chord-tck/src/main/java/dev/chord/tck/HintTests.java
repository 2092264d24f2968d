package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Capability;
import dev.chord.spi.Entry;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Hints may be lost in trouble; on a sound connection a store that declares them gives them. */
abstract class HintTests extends StoreTopic {
  HintTests(StoreContract contract) {
    super(contract);
  }

  @BeforeEach
  void needsHints() {
    require(Capability.HINTS);
  }

  private class Listener implements HintListener {
    final Inbox<String> ids = inbox();

    @Override
    public void changed(String id) {
      ids.accept(id);
    }

    @Override
    public void missed() {}

    void awaitAll(Collection<String> expected) {
      Set<String> missing = new HashSet<>(expected);
      while (!missing.isEmpty()) {
        missing.remove(ids.next(missing::contains));
      }
    }
  }

  private Listener listenTo(Store store) {
    Listener listener = new Listener();
    closeAfterwards(store.listen(listener, deadline()));
    return listener;
  }

  @Test
  void everyKindOfCommitIsHinted() {
    // Made first, as each needs an id of its own: a hint may be repeated.
    List<Mark> heads = Stream.of("a0", "a1", "a2").map(id -> Entries.head(create(id, 1))).toList();
    Listener listener = listenTo(otherStore());

    List<Entry> created = create("new", 1);
    listener.awaitAll(List.of("new"));
    assertHolds(otherStore(), "new", created);

    for (int i = 0; i < heads.size(); i++) {
      String id = "a" + i;
      Mark head = heads.get(i);
      commit(writesExpecting(id, head).get(i));
      listener.awaitAll(List.of(id));
      assertThat(otherStore().read(id, head, deadline()).isUnchanged()).isFalse();
    }
  }

  @Test
  void hintsOfABatchCarryOddIdsAsTheyAre() {
    Listener listener = listenTo(otherStore());

    createAll(OddIds.ALL);

    listener.awaitAll(OddIds.ALL);
    assertThat(listener.ids.waiting()).isSubsetOf(OddIds.ALL);
  }

  @Test
  void theLongestIdIsHintedOrReportedAsMissed() {
    String id = OddIds.random(OddIds.LONGEST);
    Listener listener =
        new Listener() {
          @Override
          public void missed() {
            changed(id);
          }
        };
    closeAfterwards(otherStore().listen(listener, deadline()));

    create(id, 1);

    listener.awaitAll(List.of(id));
  }

  @Test
  void anAtomicCommitIsHintedForEachLogThatItWrites() {
    require(Capability.TRANSACTIONS);
    Listener listener = listenTo(otherStore());
    List<Write> writes =
        List.of(
            new Write.Replace("{t}a", null, Entries.after(null)),
            new Write.Replace("{t}b", null, Entries.after(null)));

    assertThat(store().commitAtomically(writes, deadline())).isEqualTo(Outcome.DONE);

    listener.awaitAll(List.of("{t}a", "{t}b"));
  }

  @Test
  void selectedIdsAreHintedAlsoWhenSelectedAgain() {
    Listener listener = new Listener();
    HintSelection selection = closeAfterwards(otherStore().listenToSome(listener, deadline()));
    OddIds.ALL.forEach(selection::add);
    createAll(OddIds.ALL);
    listener.awaitAll(OddIds.ALL);

    selection.add("again");
    selection.remove("again");
    selection.add("again");
    Mark known = null;
    for (int i = 0; i < 5; i++) {
      Entry entry = Entries.after(known);
      commit(new Write.Replace("again", known, entry));
      listener.awaitAll(List.of("again"));
      known = entry.mark();
    }
  }

  @Test
  void closingOneRegistrationStopsItAlone() throws Exception {
    Listener before = listenTo(store());
    Listener closed = new Listener();
    AutoCloseable registration = store().listen(closed, deadline());
    Listener after = listenTo(store());
    create("a", 1);
    Stream.of(before, closed, after).forEach(listener -> listener.awaitAll(List.of("a")));

    registration.close();
    create("b", 1);

    Stream.of(before, after).forEach(listener -> listener.awaitAll(List.of("b")));
    assertThat(closed.ids.waiting()).doesNotContain("b");
  }

  @Test
  void hintsFlowAgainAfterTheLastListenerLeft() throws Exception {
    store().listen(new Listener(), deadline()).close();
    Listener listener = listenTo(store());

    create("a", 1);

    listener.awaitAll(List.of("a"));
  }
}
