package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Selection;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.spi.Capability;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The calls that work on many contexts. */
abstract class BulkTests extends ChordTopic {
  BulkTests(StoreContract contract) {
    super(contract);
  }

  private static Map<String, Map<String, Integer>> numbered(String prefix, int count) {
    Map<String, Map<String, Integer>> contexts = new LinkedHashMap<>();
    IntStream.range(0, count).forEach(i -> contexts.put(prefix + i, Map.of("n", i)));
    return contexts;
  }

  @Test
  void manyContextsAreSetReadAndDeletedAcrossPages() {
    other().set("a7", Map.of("old", true));
    Map<String, Map<String, Integer>> contexts = numbered("a", 300);
    List<String> asked = new ArrayList<>(contexts.keySet());
    asked.add(100, "none");

    Map<String, Commit> commits = chord().contexts().setAll(contexts);

    assertThat(commits.keySet()).containsExactlyElementsOf(contexts.keySet());
    commits.forEach(
        (id, commit) -> {
          assertThat(commit.context().data()).isEqualTo(contexts.get(id));
          assertThat(commit.context().version()).isEqualTo(id.equals("a7") ? 2 : 1);
        });
    List<Context> heads = commits.values().stream().map(Commit::context).toList();
    assertThat(other().contexts().getAll(asked).values()).containsExactlyElementsOf(heads);
    assertThat(other().contexts().stream()).containsExactlyInAnyOrderElementsOf(heads);

    assertThat(other().contexts().deleteAll(asked.subList(1, asked.size()))).isEqualTo(299);
    assertThat(chord().contexts().ids()).containsExactly("a0");
  }

  @Test
  void selectionsCountAndDeleteByPrefixAndPredicate() {
    chord().contexts().setAll(numbered("a*", 10));
    chord().contexts().setAll(numbered("ab", 10));
    Selection starred = other().contexts().withPrefix("a*");

    assertThat(starred.count()).isEqualTo(10);
    assertThat(starred.whereId(id -> id.endsWith("3")).ids()).containsExactly("a*3");
    assertThat(starred.where(context -> number(context) < 4).delete()).isEqualTo(4);
    assertThat(starred.delete()).isEqualTo(6);

    assertThat(chord().contexts().clear()).isEqualTo(10);
    assertThat(scan(store(), "")).isEmpty();
  }

  @Test
  void aContextThatChangesAfterItWasSelectedIsTestedAgain() {
    chord().contexts().setAll(numbered("a", 3));
    Chord deleter =
        instance(
            Relay.overtaken(otherStore(), () -> chord().set("a1", Map.of("n", 9))), options -> {});

    assertThat(deleter.contexts().where(context -> number(context) < 5).delete()).isEqualTo(2);

    assertThat(chord().contexts().ids()).containsExactly("a1");
  }

  @Test
  void aStreamMeetsEachContextOnceWhileOthersAreWritten() {
    Set<String> stable = chord().contexts().setAll(numbered("m", 60)).keySet();
    List<String> met = new ArrayList<>();

    for (Iterator<String> ids = other().contexts().ids().iterator(); ids.hasNext(); ) {
      met.add(ids.next());
      if (met.size() == 5) {
        chord().contexts().setAll(numbered("z", 100));
      }
    }

    assertThat(met).containsAll(stable).doesNotHaveDuplicates();
  }

  @Test
  void badInputStopsABulkWriteBeforeAnythingIsStored() {
    Map<String, Map<String, ?>> contexts = new LinkedHashMap<>(numbered("a", 300));
    contexts.put("bad", Map.of("n", Double.NaN));

    assertThatThrownBy(() -> chord().contexts().setAll(contexts))
        .isInstanceOf(InvalidInputException.class);

    assertThat(scan(store(), "")).isEmpty();
  }

  @Test
  void ofOverlappingGroupsOnlyOneIsCreated() throws Exception {
    require(Capability.TRANSACTIONS);
    Queue<String> winners = new ConcurrentLinkedQueue<>();

    Race.run(
        4,
        thread -> {
          String own = "{t}" + thread;
          Map<String, String> data = Map.of("by", own);
          if (chordOf(thread).contexts().setAllIfAbsent(Map.of(own, data, "{t}shared", data))) {
            winners.add(own);
          }
        });

    assertThat(winners).hasSize(1);
    assertThat(chord().contexts().ids()).containsExactlyInAnyOrder(winners.element(), "{t}shared");
    assertThat(context(chord(), "{t}shared").data()).containsEntry("by", winners.element());
  }
}
