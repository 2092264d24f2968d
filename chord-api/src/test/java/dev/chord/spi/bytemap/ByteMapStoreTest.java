package dev.chord.spi.bytemap;

import static dev.chord.spi.bytemap.Logs.LARGE;
import static dev.chord.spi.bytemap.Logs.LATER;
import static dev.chord.spi.bytemap.Logs.SMALL;
import static dev.chord.spi.bytemap.Logs.after;
import static dev.chord.spi.bytemap.Logs.append;
import static dev.chord.spi.bytemap.Logs.assertHolds;
import static dev.chord.spi.bytemap.Logs.replace;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.CorruptDataException;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ByteMapStoreTest {
  private final ScriptedMap map = new ScriptedMap();
  private final Store store = new ByteMapStore(map);
  private final Store other = new ByteMapStore(new ScriptedMap(map.values));

  private List<Entry> mixedLog(int length) {
    Random sizes = new Random(1);
    List<Entry> log = new ArrayList<>(List.of(replace(store, "a", null, LARGE)));
    while (log.size() < length) {
      int size = sizes.nextInt(30) == 0 ? LARGE : sizes.nextInt(400);
      log.add(append(store, "a", log.get(log.size() - 1), size));
    }
    return log;
  }

  @Test
  void aReadFromAnyMarkGivesExactlyWhatFollowsIt() {
    List<Entry> log = mixedLog(250);

    assertHolds(other.read("a", null, LATER), log);
    for (int i = 0; i < log.size() - 1; i++) {
      Mark known = log.get(i).mark();
      assertHolds(other.read("a", known, LATER), log.subList(i + 1, log.size()));
      assertHolds(other.read("a", new Mark(known.sequence(), known.tag() + 1), LATER), log);
    }
    assertThat(other.read("a", log.get(249).mark(), LATER).isUnchanged()).isTrue();
    assertHolds(other.read("a", new Mark(999, 1), LATER), log);
    assertHolds(other.read("a", new Mark(0, 1), LATER), log);
  }

  @Test
  void aSmallAppendIsOneCallAndItsReaderSkipsTheSnapshot() {
    Entry snapshot = replace(store, "a", null, LARGE);
    map.calls.set(0);

    Entry small = append(store, "a", snapshot, SMALL);
    assertThat(map.calls).hasValue(1);
    assertHolds(store.read("a", snapshot.mark(), LATER), small);
    assertThat(map.calls).hasValue(2);
  }

  @Test
  void aVeryLongLogKeepsASmallHeadAndIsReadInFewCalls() {
    Entry head = replace(store, "a", null, SMALL);
    int largestHead = 0;
    for (int i = 1; i < 160_000; i++) {
      head = append(store, "a", head, SMALL);
      largestHead = Math.max(largestHead, map.values.get(Key.head("a")).length);
    }
    assertThat(largestHead).isLessThanOrEqualTo(2048);
    assertThat(map.calls).hasValueLessThan(160_000 * 11 / 10);

    map.calls.set(0);
    assertThat(store.read("a", null, LATER).entries()).hasSize(160_000);
    assertThat(map.calls).hasValueLessThan(1000);

    assertThat(store.commit(new Write.Delete("a", head.mark()), LATER)).isEqualTo(Outcome.DONE);
    assertThat(map.values).isEmpty();
  }

  @Test
  void aHugeEntryIsSplitAndComesBackWhole() {
    Entry huge = replace(store, "a", null, 50 << 20);

    assertThat(map.values.values()).allMatch(value -> value.length <= map.maxValueBytes());
    assertThat(Arrays.equals(other.read("a", null, LATER).entries().get(0).bytes(), huge.bytes()))
        .isTrue();
  }

  @Test
  void aReplaceFreesTheOldLog() {
    List<Entry> log = mixedLog(200);

    Entry snapshot = replace(other, "a", log.get(199), SMALL);

    assertThat(map.blobs()).isEmpty();
    assertHolds(store.read("a", log.get(199).mark(), LATER), snapshot);
  }

  @Test
  void aConflictBringsWhatIsNewerAndLeavesNoBlob() {
    Entry first = replace(store, "a", null, LARGE);
    Entry second = append(other, "a", first, SMALL);
    List<Key> before = map.blobs();

    Outcome outcome = store.commit(new Write.Append("a", first.mark(), after(first, LARGE)), LATER);

    assertHolds(((Outcome.Conflict) outcome).newer(), second);
    assertThat(map.blobs()).hasSameElementsAs(before);
  }

  @Test
  void aCheckDoesNotTrustARememberedHead() {
    Entry first = replace(store, "a", null, SMALL);
    append(other, "a", first, SMALL);
    replace(other, "b", null, SMALL);

    assertThat(store.commit(new Write.Check("a", first.mark()), LATER))
        .isInstanceOf(Outcome.Conflict.class);
    assertThat(store.commit(new Write.Check("b", null), LATER))
        .isInstanceOf(Outcome.Conflict.class);
    assertThat(store.commit(new Write.Check("c", null), LATER)).isEqualTo(Outcome.DONE);
  }

  @Test
  void bulkCallsTakeAFewRoundTripsAndGiveEachWriteItsOwnOutcome() {
    Entry taken = replace(other, "id7", null, SMALL);
    List<Write.Replace> writes =
        IntStream.range(0, 100)
            .mapToObj(i -> new Write.Replace("id" + i, null, after(null, i % 2 * 2000)))
            .toList();

    List<Outcome> outcomes = store.commitEach(List.copyOf(writes), LATER);
    List<Log> logs =
        store.readEach(writes.stream().map(write -> new Query(write.id(), null)).toList(), LATER);

    assertThat(map.calls).hasValueLessThanOrEqualTo(6);
    assertHolds(((Outcome.Conflict) outcomes.get(7)).newer(), taken);
    for (int i = 0; i < 100; i++) {
      assertThat(outcomes.get(i).equals(Outcome.DONE)).isEqualTo(i != 7);
      assertHolds(logs.get(i), i == 7 ? taken : writes.get(i).entry());
    }
  }

  @Test
  void aTransactionAppliesAllOrNothing() {
    Entry a = replace(store, "a", null, LARGE);
    Entry moved = append(other, "a", a, SMALL);
    Map<Key, byte[]> before = Map.copyOf(map.values);
    Write create = new Write.Replace("b", null, after(null, LARGE));
    Write absent = new Write.Check("c", null);

    Write stale = new Write.Append("a", a.mark(), after(a, LARGE));
    assertThat(store.commitAtomically(List.of(create, stale, absent), LATER))
        .isInstanceOf(Outcome.Conflict.class);
    assertThat(map.values).isEqualTo(before);

    Entry next = after(moved, SMALL);
    Write current = new Write.Replace("a", moved.mark(), next);
    assertThat(store.commitAtomically(List.of(create, current, absent), LATER))
        .isEqualTo(Outcome.DONE);
    assertHolds(other.read("a", null, LATER), next);
    assertThat(other.scan("")).toIterable().containsExactlyInAnyOrder("a", "b");
    assertThat(map.blobs()).isNotEmpty().allMatch(key -> key.id().equals("b"));
  }

  @Test
  void anyDamagedCutOrMissingValueIsAnErrorThatNamesTheContext() {
    List<Entry> log = mixedLog(80);
    Random random = new Random(2);

    for (Map.Entry<Key, byte[]> stored : Map.copyOf(map.values).entrySet()) {
      byte[] good = stored.getValue();
      List<byte[]> damages = new ArrayList<>();
      damages.add(new byte[0]);
      damages.add(Arrays.copyOf(good, good.length - 1));
      for (int i = 0; i < 20; i++) {
        byte[] flipped = good.clone();
        int at = i < 6 ? i : random.nextInt(good.length);
        flipped[at] = (byte) (flipped[at] ^ (1 << random.nextInt(8)));
        damages.add(flipped);
      }
      if (!stored.getKey().isHead()) {
        damages.add(null);
      }
      for (byte[] damaged : damages) {
        map.values.compute(stored.getKey(), (key, old) -> damaged);
        assertThatThrownBy(() -> store.read("a", null, LATER))
            .isInstanceOf(CorruptDataException.class)
            .hasMessageContaining("'a'");
      }
      map.values.put(stored.getKey(), good);
    }
    assertHolds(store.read("a", null, LATER), log);
  }

  @Test
  void aHeadWithAnAbsurdRefIsDamageEvenWithARightChecksum() {
    Mark mark = new Mark(1, 1);
    for (int parts : new int[] {0, -1, Integer.MAX_VALUE}) {
      List<Ref> refs = List.of(new Ref(false, 0, 0, parts, mark));
      Head forged = Head.absent("a").successor(1, mark, refs, ByteBuffer.allocate(0), null);
      map.values.put(Key.head("a"), forged.bytes());

      assertThatThrownBy(() -> store.commit(new Write.Delete("a", mark), LATER))
          .isInstanceOf(CorruptDataException.class);
    }
  }

  @Test
  void aDamagedContextKeepsItsBlobsUntilItIsPurged() {
    replace(store, "a", null, LARGE);
    map.values.put(Key.head("a"), new byte[] {2, 0, 0});

    assertThatThrownBy(() -> store.read("a", null, LATER)).hasMessageContaining("format 2");
    assertThat(store.collectGarbage()).isZero();

    store.purge("a", LATER);
    assertThat(store.read("a", null, LATER).isAbsent()).isTrue();
    assertThat(store.collectGarbage()).isEqualTo(3);
    assertThat(map.values).isEmpty();
  }
}
