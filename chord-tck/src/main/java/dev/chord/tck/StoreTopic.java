package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A topic that calls the store itself, with no engine in between. */
abstract class StoreTopic extends Topic {
  StoreTopic(StoreContract contract) {
    super(contract);
  }

  /** Creates a log of so many entries, and returns a list of them that the caller may change. */
  final List<Entry> create(String id, int length) {
    List<Entry> log = new ArrayList<>(List.of(Entries.after(null)));
    commit(new Write.Replace(id, null, log.get(0)));
    while (log.size() < length) {
      append(id, log);
    }
    return log;
  }

  /** Creates a log of one entry under each id, in one call. */
  final void createAll(Collection<String> ids) {
    List<Write> writes = new ArrayList<>();
    ids.forEach(id -> writes.add(new Write.Replace(id, null, Entries.after(null))));
    assertThat(store().commitEach(writes, deadline()))
        .hasSameSizeAs(ids)
        .containsOnly(Outcome.DONE);
  }

  /** Adds an entry to the stored log and to the list. */
  final void append(String id, List<Entry> log) {
    Mark head = Entries.head(log);
    Entry entry = Entries.after(head);
    commit(new Write.Append(id, head, entry));
    log.add(entry);
  }

  final void commit(Write write) {
    assertThat(store().commit(write, deadline())).as("%s", write).isEqualTo(Outcome.DONE);
  }

  /** Returns null if the store says that the write has not been and will not be applied. */
  static @Nullable Outcome attempt(Supplier<Outcome> commit) {
    try {
      return commit.get();
    } catch (OutcomeUnknownException e) {
      return new Outcome.Unknown(e);
    } catch (StoreException refused) {
      return null;
    }
  }

  /** Asserts that the write loses to this log, learns what is newer, and changes nothing. */
  final void assertConflicts(Write write, List<Entry> log) {
    Outcome outcome = store().commit(write, deadline());
    assertThat(outcome).as("%s", write).isInstanceOf(Outcome.Conflict.class);
    Entries.assertAnswers(((Outcome.Conflict) outcome).newer(), write.expected(), log);
    assertHolds(write.id(), log);
  }

  final void assertHolds(String id, List<Entry> log) {
    assertHolds(store(), id, log);
  }

  final void assertHolds(Store store, String id, List<Entry> log) {
    Entries.assertAnswers(store.read(id, null, deadline()), null, log);
  }

  /** Returns every kind of write that can expect this head. */
  static List<Write> writesExpecting(String id, Mark head) {
    return List.of(
        new Write.Append(id, head, Entries.after(head)),
        new Write.Replace(id, head, Entries.after(head)),
        new Write.Delete(id, head),
        new Write.Check(id, head));
  }
}
