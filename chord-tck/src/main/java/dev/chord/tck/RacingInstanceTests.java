package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.Context;
import dev.chord.api.Replica;
import dev.chord.api.Revision;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Several instances, each with several threads, on one context. */
abstract class RacingInstanceTests extends ChordTopic {
  RacingInstanceTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void noIncrementIsLostAndVersionsHaveNoGaps() throws Exception {
    List<Chord> instances = List.of(chord(), other(), newcomer());
    Queue<Long> versions = new ConcurrentLinkedQueue<>();

    Race.run(
        9,
        thread -> {
          for (int i = 0; i < 25; i++) {
            Context made = increment(instances.get(thread % 3), "a");
            assertThat(number(made)).isEqualTo(made.version());
            versions.add(made.version());
          }
        });

    assertThat(versions.stream().sorted())
        .isEqualTo(LongStream.rangeClosed(1, 225).boxed().toList());
    assertThat(number(context(newcomer(), "a"))).isEqualTo(225);
  }

  @Test
  void aClientThatSyncsDuringWritesHoldsOnlyStatesThatWereWritten() throws Exception {
    configure(options -> options.deltaThreshold(5));
    Map<Revision, Map<String, @Nullable Object>> written = new ConcurrentHashMap<>();
    Map<Revision, Map<String, @Nullable Object>> held = new HashMap<>();
    Replica replica = new Replica();

    Race.run(
        3,
        thread -> {
          for (int i = 0; thread < 2 && i < 40; i++) {
            Edit edit = Edit.append("/list", thread + "x".repeat(100)).orCreate();
            Context made = chordOf(thread).write("a", edit).context();
            written.put(made.revision(), made.data());
          }
          for (int i = 0;
              thread == 2 && replica.revision().map(Revision::version).orElse(0L) < 80;
              i++) {
            Race.checkRunning();
            boolean last = written.size() == 80;
            replica.apply(chordOf(i).sync("a", replica.revision().orElse(null)));
            replica.revision().ifPresent(revision -> held.put(revision, replica.data()));
            if (last) {
              break;
            }
          }
        });

    assertThat(written).containsAllEntriesOf(held);
    assertThat(replica.revision().map(Revision::version)).contains(80L);
  }

  @Test
  void ofRacingCreatorsConditionalWritersAndTakersOneWins() throws Exception {
    for (int round = 0; round < 5; round++) {
      assertThat(winners(chord -> writes(chord, Edit.set(Map.of()).ifAbsent()))).isEqualTo(1);

      Edit conditional = Edit.increment("/n", 1).ifRevision(context(chord(), "a").revision());
      assertThat(winners(chord -> writes(chord, conditional))).isEqualTo(1);

      assertThat(winners(chord -> chord.take("a").isPresent())).isEqualTo(1);
    }
  }

  private static boolean writes(Chord chord, Edit edit) {
    try {
      return chord.write("a", edit).changed();
    } catch (ConditionFailedException lost) {
      return false;
    }
  }

  private int winners(Predicate<Chord> attempt) throws InterruptedException {
    AtomicInteger winners = new AtomicInteger();
    Race.run(4, thread -> winners.addAndGet(attempt.test(chordOf(thread)) ? 1 : 0));
    return winners.get();
  }

  @Test
  void eachIncrementIsTakenExactlyOnce() throws Exception {
    AtomicInteger taken = new AtomicInteger();

    Race.run(
        4,
        thread -> {
          for (int i = 1; i <= 20; i++) {
            increment(chordOf(thread), "a");
            if (i % 4 == 0) {
              chordOf(thread).take("a").ifPresent(context -> taken.addAndGet(number(context)));
            }
          }
        });

    assertThat(taken).hasValue(80);
  }
}
