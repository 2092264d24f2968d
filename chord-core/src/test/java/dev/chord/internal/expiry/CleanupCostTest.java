package dev.chord.internal.expiry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.ChordObserver;
import dev.chord.Cleanup;
import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.api.StoreException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import dev.chord.spi.Outline;
import dev.chord.spi.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CleanupCostTest extends Fixture {
  private static final Duration MINUTE = Duration.ofMinutes(1);
  private static final Map<String, Object> LARGE = Map.of("text", "x".repeat(523_000));
  private static final Edit SESSION = Edit.set(Map.of("user", 1)).withTtl(MINUTE);

  private volatile int capacity = Integer.MAX_VALUE;

  /** Its count of reads is of those that can bring data. */
  private final ByteStore store =
      new ByteStore() {
        @Override
        public List<Optional<Outline>> outlineEach(
            List<String> ids, int length, Deadline deadline) {
          return inner.outlineEach(ids, length, deadline);
        }

        @Override
        public Outcome commit(Write write, Deadline deadline) {
          if (write.expected() == null && capacity < Integer.MAX_VALUE && held() >= capacity) {
            throw new StoreException("full");
          }
          return super.commit(write, deadline);
        }
      };

  private final Chord chord = open(builder -> builder.store(store).autoCleanup(false));

  private int held() {
    List<String> ids = new ArrayList<>();
    store.scan("").forEachRemaining(ids::add);
    return ids.size();
  }

  private void increment(String id, int times) {
    IntStream.range(0, times).forEach(i -> chord.write(id, Edit.increment("/n", 1)));
  }

  @Test
  void aLargeContextIsWrittenAnewOnlyForWhatIsPastItsAge() {
    chord.set("c", LARGE);
    increment("c", 100);
    Cleanup cleanup = open(store).cleanup();
    store.reads.set(0);
    for (int round = 0; round < 10; round++) {
      increment("c", 1);
      long commits = store.commits.get();
      assertThat(cleanup.run().deltasRemoved()).isZero();
      assertThat(store.commits).hasValue(commits);
    }
    assertThat(store.reads).hasValue(1);

    clock.advance(Duration.ofHours(24));
    assertThat(cleanup.run().deltasRemoved()).isEqualTo(110);
    cleanup.run();
    store.reads.set(0);
    clock.advance(Duration.ofDays(7));
    cleanup.run();
    assertThat(store.reads).hasValue(0);
  }

  @Test
  void deltasPastTheirCountGoOnceTheyAreARealShare() {
    chord.set("c", Map.of("n", 0));
    increment("c", 10);
    assertThat(
            open(builder -> builder.store(store).deltaThreshold(9)).cleanup().run().deltasRemoved())
        .isZero();
    assertThat(
            open(builder -> builder.store(store).deltaThreshold(2)).cleanup().run().deltasRemoved())
        .isEqualTo(8);
  }

  @Test
  void anIdThatIsTooLongForThisInstanceIsCleanedToo() {
    chord.set("a long id", Map.of("n", 0));
    increment("a long id", 3);
    clock.advance(Duration.ofHours(24));
    assertThat(open(builder -> builder.store(store).maxIdBytes(4)).cleanup().run().deltasRemoved())
        .isEqualTo(3);
  }

  @Test
  void whatNeedsNoDataReadsNone() {
    for (String id : List.of("a", "b", "c", "d", "e")) {
      chord.write(id, id.equals("e") ? Edit.set(LARGE).withTtl(MINUTE) : Edit.set(LARGE));
    }
    Chord fresh = open(store);
    store.reads.set(0);
    assertThat(fresh.expiry().remaining("e")).contains(MINUTE);
    clock.advance(MINUTE);
    assertThat(fresh.contexts().ids()).containsOnly("a", "b", "c", "d");
    assertThat(fresh.contexts().count()).isEqualTo(4);
    assertThat(List.of(fresh.exists("a"), fresh.exists("e"))).containsExactly(true, false);
    assertThat(fresh.cleanup().run().contextsRemoved()).isEqualTo(1);
    assertThat(fresh.delete("a")).isTrue();
    assertThat(fresh.contexts().deleteAll(List.of("b"))).isEqualTo(1);
    assertThat(fresh.contexts().clear()).isEqualTo(2);
    assertThat(store.reads).hasValue(0);
    assertThat(held()).isZero();
  }

  @Test
  void oneBackgroundRunGoesOnWhileManyHaveExpired() {
    IntStream.range(0, 5000).forEach(i -> chord.write("s" + i, SESSION));
    clock.advance(MINUTE);
    CompletableFuture<Cleanup> cleanup = new CompletableFuture<>();
    ChordObserver noSecondRun =
        (operation, id) -> {
          if (operation == Operation.CLEANUP) {
            cleanup.join().setInterval(Duration.ofDays(1));
          }
          return new ChordObserver.Span() {};
        };
    cleanup.complete(
        open(builder ->
                builder
                    .store(store)
                    .cleanupLimit(100)
                    .cleanupInterval(Duration.ofMillis(1))
                    .observer(noSecondRun))
            .cleanup());
    cleanup.join().start();
    eventually(() -> assertThat(held()).isZero());
  }

  @Test
  void aStoreThatIsFullOfExpiredContextsTakesAWrite() {
    capacity = 50;
    IntStream.range(0, 50).forEach(i -> chord.write("s" + i, SESSION));
    assertThatThrownBy(() -> chord.write("late", SESSION)).hasMessage("full");
    assertThatThrownBy(() -> chord.contexts().setAll(Map.of("a", Map.of(), "b", Map.of())))
        .hasMessage("full");
    clock.advance(MINUTE);
    IntStream.range(0, 50).forEach(i -> chord.write("t" + i, SESSION));
    assertThat(chord.contexts().ids()).hasSize(50).allMatch(id -> id.startsWith("t"));
  }
}
