package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.spi.Capability;
import dev.chord.spi.Entry;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What {@link Store#scan} lists. */
abstract class ScanTests extends StoreTopic {
  ScanTests(StoreContract contract) {
    super(contract);
  }

  private static List<String> ids(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }

  @Test
  void aScanListsTheLogsAndNothingElse() {
    assertThat(store().scan("").hasNext()).isFalse();
    assertThatThrownBy(store().scan("")::next).isInstanceOf(NoSuchElementException.class);
    create("long", 40);
    commit(new Write.Replace("large", null, Entries.after(null, 200_000)));
    commit(new Write.Delete("deleted", Entries.head(create("deleted", 2))));
    commit(new Write.Check("checked", null));

    assertThat(scan(otherStore(), "")).containsOnly("long", "large");
  }

  @Test
  void aScanGetsThroughManyPagesOfIdsThatDifferOnlyAtTheEnd() {
    List<String> many = ids(OddIds.random(1020), 1200);
    createAll(many);
    createAll(ids("b", 3));

    // Counts, as the ids themselves would fill a report.
    Set<String> listed = Set.copyOf(scan(store(), "x"));
    assertThat(many.stream().filter(listed::contains).count())
        .as("how many of the ids were listed")
        .isEqualTo(many.size());
    assertThat(listed.size()).as("how many were listed in all").isEqualTo(many.size());
    assertThat(scan(store(), "b")).containsOnly("b0", "b1", "b2");
  }

  @Test
  void aScanMissesNoIdWhileOthersComeAndGo() {
    List<String> stable = ids("m", 150);
    createAll(stable);

    assertThat(scanDuringWrites()).containsAll(stable);
  }

  @Test
  void aScanThatIsDeclaredUniqueRepeatsNoId() {
    require(Capability.UNIQUE_SCAN);
    createAll(ids("m", 150));

    assertThat(scanDuringWrites()).hasSizeGreaterThanOrEqualTo(150).doesNotHaveDuplicates();
  }

  /** Deletes ids behind the iterator, as cleanup does, and makes the store grow on both sides. */
  private List<String> scanDuringWrites() {
    createAll(ids("c", 60));
    List<String> seen = new ArrayList<>();
    for (Iterator<String> scan = store().scan(""); scan.hasNext(); ) {
      String id = scan.next();
      seen.add(id);
      List<Entry> log =
          id.startsWith("c") ? store().read(id, null, deadline()).entries() : List.of();
      if (!log.isEmpty()) {
        commit(new Write.Delete(id, Entries.head(log)));
        if (id.endsWith("0") && Collections.frequency(seen, id) == 1) {
          create(id, 1);
        }
      }
      if (seen.size() == 20) {
        createAll(ids("a", 30));
        createAll(ids("z", 120));
      }
    }
    return seen;
  }

  @Test
  void scansThatRestBlockNoWriterAndCanGoOn() throws Exception {
    List<String> ids = ids("a", 5);
    createAll(ids);
    Map<Iterator<String>, String> resting = new LinkedHashMap<>();
    // More than a connection pool usually holds.
    for (int i = 0; i < 24; i++) {
      Iterator<String> scan = store().scan("a");
      resting.put(scan, scan.next());
    }

    Race.run(
        1,
        thread -> {
          for (String id : ids) {
            append(id, new ArrayList<>(store().read(id, null, deadline()).entries()));
          }
          resting.forEach(
              (scan, first) -> {
                Set<String> seen = new HashSet<>(Set.of(first));
                scan.forEachRemaining(seen::add);
                assertThat(seen).containsExactlyInAnyOrderElementsOf(ids);
              });
        });
  }
}
