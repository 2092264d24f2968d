package dev.chord.internal.value;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Change;
import dev.chord.api.Json;
import dev.chord.internal.diff.Diff;
import dev.chord.internal.patch.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Objects and lists that are wide enough for several levels of chunks, against the JDK's. */
class ChunkedTreeTest {

  @Property(tries = 12, seed = "11")
  void anObjectGrowsAndShrinksLikeASortedMap(@ForAll long seed) {
    Random random = new Random(seed);
    Map<String, Object> model = new TreeMap<>();
    ObjectValue object = ObjectValue.EMPTY;
    for (int round = 0; round < 40; round++) {
      ObjectValue before = object;
      for (int i = random.nextInt(round % 4 == 0 ? 3 : 600); i >= 0; i--) {
        String key = "é" + random.nextInt(2500);
        if (random.nextInt(10) < (round < 15 ? 1 : round < 25 ? 5 : 10)) {
          model.remove(key);
          object = object.with(key, Values.ABSENT);
        } else {
          Object value = random.nextBoolean() ? null : random.nextInt();
          model.put(key, value);
          object = object.with(key, value);
        }
      }
      assertThat(new ArrayList<>(object.entrySet())).isEqualTo(new ArrayList<>(model.entrySet()));
      assertThat(object.hashCode()).isEqualTo(model.hashCode());
      assertSound(before, object);
    }
  }

  @Property(tries = 12, seed = "12")
  void aListGrowsAndShrinksLikeAnArrayList(@ForAll long seed) {
    Random random = new Random(seed);
    List<Object> model = new ArrayList<>();
    ListValue list = ListValue.EMPTY;
    for (int round = 0; round < 40; round++) {
      ListValue before = list;
      for (int i = random.nextInt(round % 4 == 0 ? 3 : 400); i >= 0; i--) {
        Integer value = random.nextInt(round % 2 == 0 ? 3 : 100_000);
        int choice = model.isEmpty() ? 0 : random.nextInt(round < 15 ? 4 : 8);
        int index = choice == 0 ? model.size() : random.nextInt(model.size());
        if (choice < 3) {
          model.add(index, value);
          list = list.inserting(index, value);
        } else if (choice == 3) {
          model.set(index, value);
          list = list.with(index, value);
        } else {
          model.remove(index);
          list = list.with(index, Values.ABSENT);
        }
      }
      assertThat(model.equals(list)).isTrue();
      assertSound(holding(before), holding(list));
    }
  }

  /** The size is the JSON's, the diff is right with or without sharing, and weights add up. */
  private static void assertSound(ObjectValue before, ObjectValue after) {
    String json = Json.write(after);
    assertThat(Values.size(after)).isEqualTo(json.getBytes(UTF_8).length);
    List<Change> changes = Diff.of(before, after);
    ObjectValue replayed = before;
    for (Change change : changes) {
      replayed = Paths.apply(replayed, change);
    }
    assertThat(Json.write(replayed)).isEqualTo(json);
    ObjectValue unshared = (ObjectValue) Json.parseObject(json);
    assertThat(unshared.equals(after)).isTrue();
    assertThat(Diff.of(before, unshared)).isEqualTo(changes);
    for (ObjectValue next : List.of(after, unshared)) {
      HeapChange heap = HeapChange.between(before.root, next.root);
      assertThat(heap.added() - heap.dropped())
          .isEqualTo(HeapChange.weigh(next.root) - HeapChange.weigh(before.root));
    }
  }

  @Example
  void aWholeNumbersSizeIsItsLength() {
    for (long power = 1; power > 0 && power % 10 < 2; power *= 10) {
      for (long n :
          new long[] {power - 1, power, -power, 1 - power, Long.MAX_VALUE, Long.MIN_VALUE}) {
        assertThat(Values.size(n)).as("%d", n).isEqualTo(Long.toString(n).length());
      }
    }
  }

  @Example
  void aSlidingWindowIsOneRemovalAndOneAddition() {
    ListValue list = numbers(0, 10_000);
    ListValue slid = list.with(0, Values.ABSENT).inserting(9_999, "new");
    assertThat(Diff.of(holding(list), holding(slid)))
        .extracting(change -> change.action() + " " + change.pointer())
        .containsExactly("REMOVED /l/0", "ADDED /l/9999");
  }

  @Example
  void aListWithNothingLeftOfItIsReplaced() {
    assertThat(Diff.of(holding(numbers(0, 5000)), holding(numbers(5000, 5000))))
        .extracting(change -> change.action() + " " + change.pointer())
        .containsExactly("MODIFIED /l");
  }

  private static ListValue numbers(int from, int count) {
    Object[] values = new Object[count];
    Arrays.setAll(values, i -> from + i);
    return ListValue.of(values);
  }

  private static ObjectValue holding(ListValue list) {
    return ObjectValue.EMPTY.with("l", list);
  }
}
