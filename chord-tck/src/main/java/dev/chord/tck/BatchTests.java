package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Query;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** {@link Store#readEach} and {@link Store#commitEach} answer as the single calls would. */
abstract class BatchTests extends StoreTopic {
  BatchTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void readsAreAnsweredInTheOrderOfTheirQueries() {
    List<Query> queries = new ArrayList<>();
    List<List<Entry>> logs = new ArrayList<>();
    for (int i = 0; i < 40; i++) {
      List<Entry> log = i % 5 == 0 ? List.of() : create("a" + i, 3);
      Mark known = log.isEmpty() || i % 4 == 3 ? null : log.get(i % 4).mark();
      queries.add(new Query("a" + i, known));
      logs.add(log);
    }

    List<Log> answers = store().readEach(queries, deadline());

    assertThat(answers).hasSameSizeAs(queries);
    for (int i = 0; i < queries.size(); i++) {
      Entries.assertAnswers(answers.get(i), queries.get(i).known(), logs.get(i));
    }
  }

  @Test
  void eachWriteOfABatchWinsOrLosesByItself() {
    List<Write> writes = new ArrayList<>();
    List<List<Entry>> results = new ArrayList<>();
    for (int i = 0; i < 24; i++) {
      List<Entry> log = create("a" + i, 2);
      boolean stale = i % 3 == 0;
      Write write = writesExpecting("a" + i, log.get(stale ? 0 : 1).mark()).get(i % 4);
      writes.add(write);
      results.add(stale ? log : applied(write, log));
    }

    List<Outcome> outcomes = store().commitEach(writes, deadline());

    assertThat(outcomes).hasSameSizeAs(writes);
    for (int i = 0; i < writes.size(); i++) {
      Write write = writes.get(i);
      assertThat(outcomes.get(i))
          .as("%s", write)
          .isInstanceOf(i % 3 == 0 ? Outcome.Conflict.class : Outcome.Done.class);
      if (outcomes.get(i) instanceof Outcome.Conflict conflict) {
        Entries.assertAnswers(conflict.newer(), write.expected(), results.get(i));
      }
      assertHolds(write.id(), results.get(i));
    }
  }

  private static List<Entry> applied(Write write, List<Entry> log) {
    if (write instanceof Write.Append append) {
      return Stream.concat(log.stream(), Stream.of(append.entry())).toList();
    } else if (write instanceof Write.Replace replace) {
      return List.of(replace.entry());
    }
    return write instanceof Write.Delete ? List.of() : log;
  }
}
