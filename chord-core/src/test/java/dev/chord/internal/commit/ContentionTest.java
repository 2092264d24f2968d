package dev.chord.internal.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Transaction;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.store.memory.MemoryStores;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Instances that race on one store. A writer that starves ends in a timeout. */
class ContentionTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1);

  private final ByteStore store = new ByteStore();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSlowWriterIsNotStarvedByAFastOneElsewhere(boolean bytes) throws Exception {
    Store shared = bytes ? store : MemoryStores.create();
    Chord fast = open(shared);
    Chord slow = open(shared);
    fast.set("c", Map.of("n", 0));
    int count =
        whileRepeating(
            i -> fast.write("c", ONE_MORE),
            () -> {
              for (int i = 0; i < 3; i++) {
                slow.compute("c", ContentionTest::slowly);
                slow.transaction(List.of("c", "d"), both -> slowly(both, "c"));
              }
            });
    assertThat(data(slow, "c")).isEqualTo(Map.of("n", count, "slow", 6));
  }

  @Test
  void aSlowTransactionIsNotStarvedByAFastWriterOnEachOfItsContexts() throws Exception {
    Chord fast = open(store);
    Chord slow = open(store);
    fast.set("c", Map.of("n", 0));
    fast.set("d", Map.of("n", 0));
    whileRepeating(
        i -> fast.write("c", ONE_MORE),
        () ->
            whileRepeating(
                i -> fast.write("d", ONE_MORE),
                () -> slow.transaction(List.of("c", "d"), both -> slowly(both, "d"))));
    assertThat(data(slow, "d")).containsEntry("slow", 1);
  }

  @Test
  void aSlowWriterIsNotStarvedByBulkWrites() throws Exception {
    Chord fast = open(store);
    Chord slow = open(store);
    IntConsumer bulk = i -> fast.contexts().setAll(Map.of("c", Map.of("n", i), "d", Map.of()));
    bulk.accept(-1);
    whileRepeating(
        bulk,
        () -> {
          for (int i = 0; i < 3; i++) {
            assertThat(slow.compute("c", ContentionTest::slowly).context().data())
                .containsKey("slow");
          }
        });
  }

  @Test
  void aClaimOutlastsAFunctionThatTheFirstAttemptsNeverReached() throws Exception {
    Chord other = open(store);
    other.set("c", Map.of("n", 0));
    AtomicInteger checks = new AtomicInteger();
    Chord slow =
        open(
            new ByteStore(store) {
              @Override
              public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
                if (checks.incrementAndGet() <= 4) {
                  other.write("c", ONE_MORE);
                }
                return super.commitAtomically(writes, deadline);
              }
            });
    List<Caller<?>> rivals = new ArrayList<>();
    slow.transaction(
        List.of("c", "d"),
        both -> {
          rivals.add(Caller.start(() -> other.write("c", ONE_MORE)));
          work(100);
          return slowly(both, "c");
        });
    for (Caller<?> rival : rivals) {
      rival.result();
    }
    assertThat(data(slow, "c")).isEqualTo(Map.of("n", 4 + rivals.size(), "slow", 1));
  }

  @Test
  void aPauseThatStopsEveryoneDoesNotCountAsTheFastWritersBreak() throws Exception {
    Object world = new Object();
    Chord near =
        open(
            new ByteStore(store) {
              private long lastPause = System.nanoTime();

              @Override
              public Outcome commit(Write write, Deadline deadline) {
                synchronized (world) {
                  if (System.nanoTime() - lastPause > 100_000_000) {
                    work(8);
                    lastPause = System.nanoTime();
                  }
                  return super.commit(write, deadline);
                }
              }
            });
    Chord distant =
        open(
            new ByteStore(store) {
              @Override
              public Outcome commit(Write write, Deadline deadline) {
                work(1);
                synchronized (world) {
                  return super.commit(write, deadline);
                }
              }
            });
    near.set("c", Map.of("n", 0));
    int count =
        whileRepeating(
            i -> near.write("c", ONE_MORE), () -> distant.compute("c", ContentionTest::slowly));
    assertThat(data(near, "c")).isEqualTo(Map.of("n", count, "slow", 1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTransactionThatWritesNothingLeavesNoClaimToWaitOut(boolean fails) {
    Chord chord = open(store);
    Chord other = open(store);
    other.set("c", Map.of("n", 0));
    AtomicInteger runs = new AtomicInteger();
    Function<Transaction, Object> losesThenGivesUp =
        all -> {
          if (runs.incrementAndGet() <= 4) {
            other.write("c", ONE_MORE);
            return all.write("c", ONE_MORE);
          }
          return all.get(fails ? "not named" : "c");
        };
    assertThat(catchThrowable(() -> chord.transaction(List.of("c"), losesThenGivesUp)) != null)
        .isEqualTo(fails);
    assertThat(data(other, "c")).isEqualTo(Map.of("n", 4));
    long reads = store.reads.get();
    other.write("c", ONE_MORE);
    assertThat(store.reads).as("reads that poll a claim").hasValue(reads);
  }

  /** Runs a task while another thread repeats a write without a pause, and counts the writes. */
  private static int whileRepeating(IntConsumer write, Task task) throws Exception {
    AtomicBoolean stop = new AtomicBoolean();
    AtomicInteger count = new AtomicInteger();
    Caller<Integer> hammer =
        Caller.start(
            () -> {
              while (!stop.get()) {
                write.accept(count.getAndIncrement());
              }
              return count.get();
            });
    try {
      eventually(() -> assertThat(count).hasValueGreaterThan(1000));
      task.run();
    } finally {
      stop.set(true);
    }
    return hammer.result();
  }

  private interface Task {
    void run() throws Exception;
  }

  private static Map<String, Object> slowly(Map<String, Object> old) {
    work(30);
    Map<String, Object> next = new HashMap<>(old);
    next.merge("slow", 1, (a, b) -> (int) a + 1);
    return next;
  }

  private static Object slowly(Transaction transaction, String id) {
    work(30);
    return transaction.write(id, Edit.increment("/slow", 1));
  }
}
