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

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Entry;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ByteMapFaultsTest {
  private final ScriptedMap map = new ScriptedMap();
  private final Store store = new ByteMapStore(map);
  private final Store other = new ByteMapStore(new ScriptedMap(map.values));

  private static boolean runTwice(BooleanSupplier swap) {
    var unused = swap.getAsBoolean();
    return swap.getAsBoolean();
  }

  private Outcome commit(String how, Write write) {
    return switch (how) {
      case "alone" -> store.commit(write, LATER);
      case "in bulk" -> store.commitEach(List.of(write), LATER).get(0);
      default -> store.commitAtomically(List.of(write), LATER);
    };
  }

  private void afterNextPut(Runnable step) {
    map.afterPut =
        () -> {
          map.afterPut = () -> {};
          step.run();
        };
  }

  @ParameterizedTest
  @ValueSource(strings = {"alone", "in bulk", "atomically"})
  void aSwapThatRanTwiceKeepsItsBlobs(String how) {
    Entry first = replace(store, "a", null, LARGE);
    Entry second = after(first, LARGE);
    map.onNextSwap(ByteMapFaultsTest::runTwice);

    assertThat(commit(how, new Write.Replace("a", first.mark(), second)))
        .isInstanceOf(Outcome.Conflict.class);

    assertThat(other.collectGarbage()).as("the parts of the replaced log").isEqualTo(3);
    assertHolds(other.read("a", null, LATER), second);
  }

  @ParameterizedTest
  @ValueSource(strings = {"alone", "atomically"})
  void aSwapInDoubtKeepsItsBlobsAndMayLandLater(String how) {
    Entry first = replace(store, "a", null, LARGE);
    Entry second = after(first, LARGE);
    AtomicReference<BooleanSupplier> delayed = delayNextSwap();

    assertThat(commit(how, new Write.Append("a", first.mark(), second)))
        .isInstanceOf(Outcome.Unknown.class);

    assertThat(delayed.get().getAsBoolean()).isTrue();
    assertThat(other.collectGarbage()).isZero();
    assertHolds(other.read("a", null, LATER), first, second);
  }

  @Test
  void aSwapInDoubtCannotLandOnceCleanupHasTakenItsBlobs() {
    Entry first = replace(store, "a", null, LARGE);
    AtomicReference<BooleanSupplier> delayed = delayNextSwap();
    store.commit(new Write.Append("a", first.mark(), after(first, LARGE)), LATER);

    assertThat(other.collectGarbage()).isEqualTo(3);

    assertThat(delayed.get().getAsBoolean()).isFalse();
    assertHolds(other.read("a", null, LATER), first);
  }

  private AtomicReference<BooleanSupplier> delayNextSwap() {
    AtomicReference<BooleanSupplier> delayed = new AtomicReference<>();
    map.onNextSwap(
        swap -> {
          delayed.set(swap);
          throw new OutcomeUnknownException("No reply");
        });
    return delayed;
  }

  @Test
  void aFailedSwapWhoseAftermathCannotBeReadIsInDoubt() {
    Entry first = replace(store, "a", null, LARGE);
    Entry second = after(first, LARGE);
    map.onNextSwap(ByteMapFaultsTest::runTwice);
    map.beforeGet =
        key -> {
          throw new StoreUnavailableException("Down");
        };

    assertThat(store.commit(new Write.Append("a", first.mark(), second), LATER))
        .isInstanceOf(Outcome.Unknown.class);
    assertHolds(other.read("a", null, LATER), first, second);
  }

  @ParameterizedTest
  @ValueSource(strings = {"alone", "in bulk", "atomically"})
  void aCommitThatCleanupOvertakesStartsAfreshAndSucceeds(String how) {
    AtomicLong freed = new AtomicLong();
    Entry first = after(null, LARGE);
    Entry second = after(first, LARGE);

    afterNextPut(() -> freed.addAndGet(other.collectGarbage()));
    assertThat(commit(how, new Write.Replace("a", null, first))).isEqualTo(Outcome.DONE);
    afterNextPut(() -> freed.addAndGet(other.collectGarbage()));
    assertThat(commit(how, new Write.Append("a", first.mark(), second))).isEqualTo(Outcome.DONE);

    assertThat(freed).as("a reservation and twice three parts").hasValue(7);
    assertHolds(other.read("a", null, LATER), first, second);
    assertThat(map.blobs()).hasSize(6);
  }

  @Test
  void aCreationThatRunsAgainAfterADeleteDoesNotReviveFreedBlobs() {
    AtomicReference<BooleanSupplier> creation = delayNextSwap();
    Entry first = after(null, SMALL);
    store.commit(new Write.Replace("a", null, first), LATER);
    assertThat(creation.get().getAsBoolean()).isTrue();
    afterNextPut(
        () -> {
          other.commit(new Write.Delete("a", first.mark()), LATER);
          assertThat(other.collectGarbage()).isEqualTo(3);
          assertThat(creation.get().getAsBoolean()).isTrue();
        });

    Entry second = append(store, "a", first, LARGE);

    assertHolds(other.read("a", null, LATER), first, second);
  }

  @Test
  void aWriterThatDiesBeforeItsSwapLeavesNothingAfterCleanup() {
    afterNextPut(
        () -> {
          throw new InternalError("Killed");
        });
    assertThatThrownBy(() -> replace(store, "a", null, LARGE)).hasMessage("Killed");

    assertThat(other.read("a", null, LATER).isAbsent()).isTrue();
    assertThat(other.collectGarbage()).isEqualTo(4);
    assertThat(map.values).isEmpty();
  }

  @Test
  void aRefusedOrUnconfirmedBlobFailsTheWriteForCertainAndLeavesNothing() {
    for (RuntimeException failure :
        List.of(new StoreException("Full"), new OutcomeUnknownException("No reply"))) {
      afterNextPut(
          () -> {
            throw failure;
          });
      assertThatThrownBy(() -> replace(store, "a", null, LARGE)).isInstanceOf(StoreException.class);
      assertThat(map.values).isEmpty();
    }
  }

  @Test
  void aReaderWhoseBlobIsFreedUnderItReadsTheNewerLog() {
    Entry first = replace(other, "a", null, LARGE);
    AtomicReference<Entry> second = new AtomicReference<>();
    map.beforeGet =
        key -> {
          if (!key.isHead() && second.get() == null) {
            second.set(replace(other, "a", first, LARGE));
          }
        };

    assertHolds(store.read("a", null, LATER), second.get());
  }

  @Test
  void racingWritersAndCleanupWithRepeatedAndLostSwapsNeverBreakALog() throws Exception {
    replace(store, "a", null, LARGE);
    List<Callable<Integer>> writers = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      writers.add(this::writeUnreliably);
    }
    ExecutorService pool = Executors.newFixedThreadPool(3);
    int acknowledged = 0;
    try {
      List<Future<Integer>> running = writers.stream().map(pool::submit).toList();
      while (!running.stream().allMatch(Future::isDone)) {
        other.collectGarbage();
      }
      for (Future<Integer> writer : running) {
        acknowledged += writer.get();
      }
    } finally {
      pool.shutdownNow();
    }

    other.collectGarbage();
    List<Entry> log = other.read("a", null, LATER).entries();
    Entry head = log.get(log.size() - 1);
    assertThat(head.mark().sequence()).isGreaterThan(acknowledged);
    other.commit(new Write.Delete("a", head.mark()), LATER);
    assertThat(map.values).isEmpty();
  }

  private int writeUnreliably() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    ScriptedMap own = new ScriptedMap(map.values);
    own.afterPut = Thread::yield;
    own.aroundSwap =
        swap -> {
          int fate = random.nextInt(10);
          boolean result = fate == 0 ? runTwice(swap) : fate > 1 && swap.getAsBoolean();
          if (fate == 1 || fate == 2) {
            throw new OutcomeUnknownException("No reply");
          }
          return result;
        };
    Store unreliable = new ByteMapStore(own);
    int acknowledged = 0;
    while (acknowledged < 500) {
      List<Entry> log = unreliable.read("a", null, LATER).entries();
      Entry head = log.get(log.size() - 1);
      assertThat(head.mark().sequence() - log.get(0).mark().sequence()).isEqualTo(log.size() - 1);
      Entry entry = after(head, random.nextInt(1500));
      Write write =
          random.nextInt(40) == 0
              ? new Write.Replace("a", head.mark(), entry)
              : new Write.Append("a", head.mark(), entry);
      if (unreliable.commit(write, LATER).equals(Outcome.DONE)) {
        acknowledged++;
      }
    }
    return acknowledged;
  }
}
