package dev.chord.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.fixture.Fixture;
import dev.chord.internal.codec.EntryReader;
import dev.chord.internal.codec.EntryWriter;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryTest {
  private final Random random = new Random(14);

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 63, 64, 100, 200})
  void itKeepsItsOwnVersionsAndWeightWhateverRivalsAppend(int deltas) {
    Rules rules = rules(deltas);
    List<Context> kept = new ArrayList<>(List.of(version(1, Map.of("l", List.of()))));
    History history = History.of(kept.get(0));
    History weighed = history;
    long heap = HistoryHeap.of(history);
    for (int n = 2; n < 500; n++) {
      if (random.nextInt(4) == 0) {
        history.append(version(n, Map.of("rival", n)), 7, rules);
      }
      kept.add(version(n, edited(ObjectValue.of(history.head()))));
      history = history.append(kept.get(kept.size() - 1), 1_000_000, rules);
      kept.subList(0, Math.max(0, kept.size() - deltas - 1)).clear();

      assertThat(history.at(kept.get(0).version() - 1)).isNull();
      assertThat(history.weight()).isEqualTo(1_000_000 * (kept.size() - 1));
      for (Context context : kept) {
        assertThat(context.equals(history.at(context.version()))).isTrue();
      }
      if (random.nextInt(3) == 0) {
        heap = HistoryHeap.of(history, weighed, heap);
        weighed = history;
        assertThat(heap).isEqualTo(HistoryHeap.of(history));
      }
    }
  }

  private ObjectValue edited(ObjectValue data) {
    ListValue list = (ListValue) data.get("l");
    list = list.inserting(random.nextInt(list.size() + 1), data.with("l", Values.ABSENT));
    list = random.nextInt(3) == 0 ? list.with(0, Values.ABSENT) : list;
    Object value = random.nextInt(3) == 0 ? Values.ABSENT : "v" + random.nextInt();
    return data.with("l", list).with("k" + random.nextInt(60), value);
  }

  @Test
  void weightsStayRightOnceTheirTotalHasPassedTwoGigabytes() {
    History history = History.of(version(1, Map.of()));
    for (int n = 2; n < 100; n++) {
      history = history.append(version(n, Map.of("n", n)), 100_000_000, rules(100));
      assertThat(history.oldest()).isEqualTo(Math.max(1, n - 2));
    }
    assertThat(history.append(version(100, Map.of()), 1L << 40, rules(100)).oldest())
        .isEqualTo(100);
  }

  @Test
  void aDroppedVersionIsFreedAtOnce() {
    History history = History.of(version(1, Map.of()));
    List<WeakReference<Object>> values = new ArrayList<>();
    for (int n = 2; n <= 195; n++) {
      String text = "text " + n;
      values.add(new WeakReference<>(text));
      history = history.append(version(n, Map.of("text", text)), 100, rules(100));
    }
    Fixture.eventually(
        () -> {
          System.gc();
          assertThat(values.stream().filter(value -> value.get() != null).count()).isEqualTo(101);
        });
    assertThat(history.oldest()).isEqualTo(95);
  }

  @Test
  void aSnapshotWithNoTimeLeftDropsHistoryAndKeepsTheData() {
    Draft draft = new Draft("c", null, rules(100), 0);
    for (int n = 1; n <= 10; n++) {
      draft.write(ObjectValue.EMPTY.with("n", n));
    }

    History whole = snapshot(draft, Fixture.PATIENCE);
    History cut = snapshot(draft, Duration.ZERO);

    assertThat(whole.at(1).data()).isEqualTo(Map.of("n", 1));
    assertThat(cut.oldest()).isEqualTo(10).isEqualTo(draft.history().oldest());
    assertThat(cut.head()).isEqualTo(whole.head());
  }

  private static History snapshot(Draft draft, Duration time) {
    List<Delta> steps = draft.snapshotSteps(Deadline.after(time));
    Mark mark = new Mark(1, 1);
    State state =
        draft.toState(
            mark, new LogInfo(1, Ledger.EMPTY.with(1, mark), 0, 0, LogInfo.Steps.NONE, 0, 0));
    Log log = Log.of(List.of(EntryWriter.base(state, steps)));
    return EntryReader.read("c", null, log, rules(100)).history();
  }

  private Context version(long number, Map<String, ?> data) {
    Revision revision = new Revision(number, random.nextLong());
    return Context.of("c", revision, data, Instant.ofEpochMilli(number));
  }

  private static Rules rules(int deltas) {
    return new Rules(Limits.WIDEST, deltas, Long.MAX_VALUE, 1 << 28, 0, 1, 1);
  }
}
