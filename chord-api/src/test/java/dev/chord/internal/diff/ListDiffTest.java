package dev.chord.internal.diff;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Change;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.DeltaFormatters;
import dev.chord.api.Json;
import dev.chord.api.Pointer;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The size of a list's patch, on the shapes that applications have. */
class ListDiffTest {
  private final Random random = new Random(1);

  @Property(tries = 500, seed = "14")
  void aPatchIsRightAndAtMostAKilobyteLargerThanReplacingTheList(@ForAll long seed) {
    Random random = new Random(seed);
    String key = List.of("l", "~/\"\n".repeat(9), "é€😀".repeat(20)).get(random.nextInt(3));
    int kind = random.nextInt(8);
    List<Object> model = list(random.nextInt(1 << random.nextInt(11)), i -> element(kind, random));
    ObjectValue before = data(key, model);
    ListValue list = (ListValue) before.get(key);
    for (int edits = random.nextInt(1 << random.nextInt(9)); edits >= 0; edits--) {
      int index = random.nextInt(list.size() + 1);
      int action = random.nextInt(4);
      for (int n = random.nextInt(40) == 0 ? random.nextInt(200) : 0; n >= 0; n--) {
        Object value = data("v", element(kind, random)).get("v");
        if (action == 0 || index >= list.size()) {
          list = list.inserting(Math.min(index, list.size()), value);
        } else if (action == 1) {
          list = list.with(index, Values.ABSENT);
        } else if (action == 2 && list.get(index) instanceof ObjectValue row) {
          list = list.with(index++, row.with("n", random.nextInt(9)));
        } else {
          list = list.with(index++, value);
        }
      }
    }
    ObjectValue after = before.with(key, list);

    Delta delta = checked(before, after);

    Map<String, Object> replace =
        Map.of("op", "replace", "path", Pointer.of(key).toString(), "value", list);
    assertThat(bytes(delta)).isLessThanOrEqualTo(bytes(List.of(replace)) + 1024);
    assertThat(Diff.of(copy(before), copy(after))).isEqualTo(delta.changes());
  }

  private static Object element(int kind, Random random) {
    return switch (kind) {
      case 0 -> random.nextInt(2);
      case 1 -> random.nextInt(30) == 0 ? 1.5 : 0.5;
      case 2 -> random.nextDouble();
      case 3 -> "line\n" + random.nextInt(1000);
      case 4 -> Map.of("id", random.nextInt(), "n", 0, "a/b~", List.of(0.5, 0.5, 0.5, 0.5));
      case 5 -> list(random.nextInt(40), i -> random.nextInt(3) / 2.0);
      case 6 -> Map.of("text", "x".repeat(random.nextInt(200)), "in", element(5, random));
      default -> element(random.nextInt(7), random);
    };
  }

  @Example
  void shortDoublesDoNotMakeAListLookLarge() {
    List<Object> halves = list(10_000, i -> 0.5);
    assertThat(changes(halves, list(10_000, i -> i % 7 == 0 ? 1.5 : 0.5)))
        .containsExactly("MODIFIED /l");
    assertThat(changes(halves, list(10_000, i -> i % 20 == 0 ? 1.5 : 0.5))).hasSize(500);
  }

  @Example
  void clearingOrFillingALongListIsOneReplacement() {
    List<Object> numbers = list(50_000, i -> i);
    assertThat(changes(numbers, List.of())).containsExactly("MODIFIED /l");
    assertThat(changes(List.of(), numbers)).containsExactly("MODIFIED /l");
  }

  @Example
  void aShortListIsStillEditedByElement() {
    assertThat(changes(List.of(1, 2), List.of())).containsExactly("REMOVED /l/0", "REMOVED /l/0");
    assertThat(changes(List.of(1, 2), List.of(2, 3))).containsExactly("REMOVED /l/0", "ADDED /l/1");
    assertThat(changes(List.of(player(1, 0)), List.of(player(1, 1))))
        .containsExactly("MODIFIED /l/0/score");
  }

  @Example
  void aListThatIsReplacedMakesNoChangesOnTheWay() {
    ObjectValue zeros = holding(ListValue.of(Collections.nCopies(3_000_000, 0).toArray()));
    ObjectValue ones = holding(ListValue.of(Collections.nCopies(3_000_000, 1).toArray()));
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long start = threads.getCurrentThreadAllocatedBytes();

    assertThat(Diff.of(holding(ListValue.EMPTY), zeros).size()).isOne();
    assertThat(Diff.of(zeros, holding(ListValue.EMPTY)).size()).isOne();

    assertThat(threads.getCurrentThreadAllocatedBytes() - start).isLessThan(10_000_000);
    assertThat(Diff.of(zeros, ones).size()).isOne();
  }

  @Example
  void rowsThatAllChangeAreFollowedWhenOneClimbs() {
    List<Object> after = list(100, i -> player(i, 1));
    after.add(0, after.remove(99));

    Delta delta = checked(data("l", list(100, i -> player(i, 0))), data("l", after));

    assertThat(delta.changes()).hasSize(101);
    assertThat(bytes(delta)).isLessThan(bytes(after));
  }

  @Example
  void rowsAreKnownByANestedMemberOrByAPlaceInATuple() {
    String about = "about ".repeat(20);
    List<IntFunction<IntFunction<Object>>> kinds =
        List.of(
            round -> i -> Map.of("user", Map.of("id", i, "seen", round), "about", about),
            round -> i -> List.of("user" + i, round, about));
    for (IntFunction<IntFunction<Object>> kind : kinds) {
      List<Object> after = list(1000, kind.apply(1));
      after.add(900, after.remove(3));
      assertThat(changes(list(1000, kind.apply(0)), after)).hasSize(1001);
    }
  }

  @Example
  void aValueThatTwoRowsShareByChanceDoesNotMoveThem() {
    IntFunction<Object> gauge =
        i -> Map.of("unit", "u".repeat(200), "a", random.nextInt(999), "b", random.nextInt(999));
    assertThat(changes(list(300, gauge), list(300, gauge)))
        .hasSizeGreaterThan(590)
        .allMatch(change -> change.startsWith("MODIFIED"));
  }

  @Example
  void aWindowOfMessagesCostsAtMostItselfHoweverFarItSlid() {
    IntFunction<Object> message =
        i ->
            Map.of(
                "id", i, "from", "user" + i % 7, "text", "Message " + i + " of the day".repeat(6));
    for (int behind = 1; behind <= 60; behind++) {
      int first = behind;
      List<Object> after = list(50, i -> message.apply(first + i));
      Delta delta = checked(data("l", list(50, message)), data("l", after));
      assertThat(bytes(delta)).as("%d behind", behind).isLessThan(bytes(after) + 64);
      if (behind <= 25) {
        assertThat(delta.changes()).hasSize(2 * behind);
      }
    }
  }

  @Example
  void scatteredEditsOfALongListAreAboutOneChangeEach() {
    List<IntFunction<Object>> kinds =
        List.of(
            i -> Map.of("id", i, "flag", false, "name", "row " + i),
            i -> Map.of("flag", false),
            i -> random.nextInt(10) + "th state");
    for (IntFunction<Object> kind : kinds) {
      List<Object> before = list(50_000, kind);
      List<Object> flagged = new ArrayList<>(before);
      List<Object> thinned = new ArrayList<>(before);
      random
          .ints(0, 48_000)
          .distinct()
          .limit(1100)
          .forEach(i -> flagged.set(i, flag(before.get(i))));
      random.ints(1100, 0, 48_000).forEach(thinned::remove);
      assertThat(changes(before, flagged)).hasSize(1100);
      assertThat(changes(before, thinned)).hasSizeBetween(1100, 1150);
      assertThat(changes(thinned, before)).hasSizeBetween(1100, 1150);
    }
  }

  private static Object flag(Object element) {
    if (!(element instanceof Map<?, ?> row)) {
      return "flagged";
    }
    Map<Object, Object> flagged = new HashMap<>(row);
    flagged.put("flag", true);
    return flagged;
  }

  @Example
  void editsThatLeaveNoLongRunAreFoundToo() {
    List<Object> lines = list(5000, i -> "One of a few kinds of line: " + random.nextInt(8));
    List<Object> thinned = list(4500, i -> lines.get(i + i / 9));
    assertThat(changes(lines, thinned)).hasSizeBetween(500, 520);
  }

  @Example
  void aLongSlideOfSmallNumbersIsItsRemovalsAndAdditions() {
    for (int kinds : new int[] {2, 10, 1000}) {
      List<Object> readings = list(100_500, i -> random.nextInt(kinds));
      assertThat(changes(readings.subList(0, 100_000), readings.subList(500, 100_500)))
          .hasSizeBetween(900, 1050);
    }
    List<Object> rare = list(5005, i -> random.nextInt(50) == 0 ? "down" : "up");
    assertThat(changes(rare.subList(0, 5000), rare.subList(5, 5005))).hasSizeBetween(2, 10);
  }

  @Example
  void allListsOfADiffDrawOnOneBudget() {
    ListBudget budget = new ListBudget();
    long atFirst = budget.spareWork;
    for (int series = 0; series < 1500; series++) {
      ListValue before = ListValue.of(random.ints(40, 0, 50).boxed().toArray());
      ListValue after = ListValue.of(random.ints(40, 0, 50).boxed().toArray());
      ListPair lists = new ListPair(Diff.of(ObjectValue.EMPTY, ObjectValue.EMPTY), before, after);
      EqualRuns.gaps(lists, lists.middle(), budget, 100);
      assertThat(budget.spareWork).isBetween(0L, atFirst - 1);
    }
    assertThat(budget.spareWork).isZero();
  }

  @Example
  void aSlidListIsComparedInStepsThatHardlyGrowWithItsLength() {
    ListValue list = ListValue.of(IntStream.range(0, 1_000_000).boxed().toArray());
    ListValue slid = list.inserting(list.size(), -1).with(0, Values.ABSENT);
    Cursor olds = new Cursor(list.root);
    Cursor news = new Cursor(slid.root);
    int steps = 0;
    for (int i = 1; i < list.size(); steps++) {
      i += Math.max(1, olds.sharedAhead(i, news, i - 1));
    }
    assertThat(steps).isLessThan(80);
    assertThat(Diff.of(holding(list), holding(slid))).hasSize(2);
  }

  private static Object player(int id, int bonus) {
    return Map.of(
        "id", "player-" + id,
        "name", "Player number " + id,
        "country", "C" + id % 9,
        "level", id % 13,
        "score", 5000 - id + bonus);
  }

  private static List<Object> list(int length, IntFunction<Object> element) {
    return IntStream.range(0, length)
        .mapToObj(element)
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private static ObjectValue data(String key, Object value) {
    return ObjectValue.of(Context.of("c", 1, Map.of(key, value)));
  }

  private static ObjectValue holding(ListValue list) {
    return ObjectValue.EMPTY.with("l", list);
  }

  private static ObjectValue copy(ObjectValue data) {
    return (ObjectValue) Json.parseObject(Json.write(data));
  }

  private static List<String> changes(List<?> before, List<?> after) {
    return checked(data("l", before), data("l", after)).changes().stream()
        .map(change -> change.action() + " " + change.pointer())
        .toList();
  }

  /** Returns the delta, once its changes have been seen to lead from one value to the other. */
  private static Delta checked(ObjectValue before, ObjectValue after) {
    Delta delta = Delta.between(Context.of("c", 1, before), Context.of("c", 2, after));
    List<Change> changes = delta.changes();
    assertThat(Paths.applyChecked(before, changes).equals(after)).isTrue();
    return delta;
  }

  private static int bytes(Object value) {
    Object plain = value instanceof Delta delta ? DeltaFormatters.jsonPatch().format(delta) : value;
    return Json.write(plain).getBytes(UTF_8).length;
  }
}
