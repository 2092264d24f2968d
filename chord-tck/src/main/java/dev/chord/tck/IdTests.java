package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Entry;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Ids and prefixes are plain text, and namespaces are apart. */
abstract class IdTests extends StoreTopic {
  IdTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void oddIdsEachHaveALogOfTheirOwn() {
    Map<String, List<Entry>> logs = new LinkedHashMap<>();
    OddIds.ALL.forEach(id -> logs.put(id, create(id, 2)));

    logs.forEach(
        (id, log) -> {
          assertHolds(id, log);
          commit(new Write.Delete(id, Entries.head(log)));
          assertHolds(id, List.of());
        });
  }

  @Test
  void aPrefixIsPlainText() {
    createAll(OddIds.ALL);

    for (String prefix : Stream.concat(Stream.of("", "none"), OddIds.ALL.stream()).toList()) {
      assertThat(Set.copyOf(scan(store(), prefix)))
          .as("the ids that begin with '%s'", prefix)
          .containsExactlyInAnyOrderElementsOf(
              OddIds.ALL.stream().filter(id -> id.startsWith(prefix)).toList());
    }
  }

  @Test
  void theLongestIdsThatChordCanAllowAreToldApart() {
    String stem = OddIds.random(OddIds.LONGEST - 1);
    List<Entry> first = create(stem + "a", 2);
    List<Entry> second = create(stem + "b", 2);

    assertHolds(stem + "a", first);
    assertHolds(stem + "b", second);
    assertThat(scan(store(), "x")).containsOnly(stem + "a", stem + "b");
  }

  @Test
  void namespacesAreApartEvenIfOneBeginsTheOther() {
    Store neighbour = openAndEmptyAfterwards(namespace + "x");
    List<Entry> ours = create("a", 2);
    create("xa", 1);
    assertThat(scan(neighbour, "")).isEmpty();
    Entry theirs = Entries.after(null);

    assertThat(neighbour.commit(new Write.Replace("a", null, theirs), deadline()))
        .isEqualTo(Outcome.DONE);
    store().collectGarbage();
    neighbour.collectGarbage();

    assertHolds("a", ours);
    assertHolds(neighbour, "a", List.of(theirs));
    assertThat(scan(store(), "")).containsOnly("a", "xa");
    assertThat(scan(neighbour, "")).containsOnly("a");
  }
}
