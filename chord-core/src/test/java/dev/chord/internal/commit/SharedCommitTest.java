package dev.chord.internal.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.OverloadedException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Outcome;
import dev.chord.store.memory.MemoryStores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharedCommitTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1);

  private final ByteStore store = new ByteStore();
  private final CountDownLatch release = new CountDownLatch(1);

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void sixteenThreadsLoseNothingAndLeaveNoGap(boolean bytes) throws Exception {
    Chord chord = open(bytes ? store : MemoryStores.create());
    chord.set("c", Map.of("n", 1));
    List<Caller<List<Commit>>> callers = new ArrayList<>();
    for (int i = 0; i < 16; i++) {
      callers.add(
          Caller.start(
              () -> IntStream.range(0, 1000).mapToObj(n -> chord.write("c", ONE_MORE)).toList()));
    }
    List<Long> versions = new ArrayList<>();
    for (Caller<List<Commit>> caller : callers) {
      for (Commit commit : caller.result()) {
        assertThat(commit.context().at("/n", Long.class)).contains(commit.context().version());
        versions.add(commit.context().version());
      }
    }
    assertThat(versions.stream().sorted().toList())
        .isEqualTo(LongStream.rangeClosed(2, 16_001).boxed().toList());
  }

  /** Starts a write that stays in the store until {@link #release}. */
  private Caller<Commit> blockedWrite(Chord chord) {
    chord.set("c", Map.of("n", 0));
    store.faults.add(
        commit -> {
          await(release);
          return commit.get();
        });
    return Caller.parked(() -> chord.write("c", ONE_MORE));
  }

  @Test
  void waitingWritesShareOneCommitAndFailAlone() throws Exception {
    Chord chord = open(store);
    blockedWrite(chord);
    Caller<Commit> second = Caller.parked(() -> chord.write("c", ONE_MORE));
    Caller<Commit> bad = Caller.parked(() -> chord.write("c", Edit.append("/n", 1)));
    Caller<Commit> third = Caller.parked(() -> chord.write("c", ONE_MORE));
    long commits = store.commits.get();
    release.countDown();
    assertThat(second.result().context().data()).isEqualTo(Map.of("n", 2));
    assertThatThrownBy(bad::result).hasCauseInstanceOf(InvalidInputException.class);
    assertThat(third.result().context().version()).isEqualTo(4);
    assertThat(store.commits).hasValue(commits + 1);
  }

  @Test
  void theQueueIsBoundedAndAnInterruptedWaiterWritesNothing() throws Exception {
    Chord chord = open(builder -> builder.store(store).queueLimit(1));
    Caller<Commit> first = blockedWrite(chord);
    Caller<Commit> waiter = Caller.parked(() -> chord.write("c", ONE_MORE));
    assertThatThrownBy(() -> chord.write("c", ONE_MORE)).isInstanceOf(OverloadedException.class);
    waiter.thread().interrupt();
    assertThatThrownBy(waiter::result).hasMessageContaining("interrupted");
    release.countDown();
    assertThat(chord.get("c")).isPresent();
    first.result();
    assertThat(data(chord, "c")).isEqualTo(Map.of("n", 1));
  }

  @Test
  void aWaiterGivesUpAtItsDeadline() {
    Chord chord = open(builder -> builder.store(store).timeout(Duration.ofMillis(200)));
    blockedWrite(chord);
    assertThatThrownBy(() -> chord.write("c", ONE_MORE))
        .isInstanceOf(OverloadedException.class)
        .hasMessageContaining("timed out");
    release.countDown();
  }

  @Test
  void theInterruptOfTheThreadThatCommitsFailsNobody() throws Exception {
    Chord chord = open(store);
    blockedWrite(chord);
    Caller<Commit> other = Caller.parked(() -> chord.write("c", ONE_MORE));
    Caller<Boolean> leader =
        Caller.parked(() -> chord.write("c", ONE_MORE).changed() && Thread.interrupted());
    store.faults.add(
        commit -> {
          Thread.currentThread().interrupt();
          throw new StoreUnavailableException("interrupted before sending");
        });
    store.faults.add(
        commit -> {
          assertThat(commit.get()).isEqualTo(Outcome.DONE);
          Thread.currentThread().interrupt();
          return ByteStore.unknown();
        });
    release.countDown();
    assertThat(other.result().context().version()).isEqualTo(3);
    assertThat(leader.result()).isTrue();
    assertThat(data(chord, "c")).isEqualTo(Map.of("n", 3));
  }

  @Test
  void aFunctionThatWritesToItsOwnContextGetsAnErrorAndNoDeadlock() {
    for (Chord chord : List.of(open(store), open())) {
      chord.set("c", Map.of("n", 0));
      assertThatThrownBy(
              () -> chord.compute("c", old -> chord.write("c", ONE_MORE).context().data()))
          .hasMessageContaining("cannot write to that context");
      assertThat(data(chord, "c")).isEqualTo(Map.of("n", 0));
    }
  }

  @Test
  void aReadThatMeetsACommitUnderWaySeesItOnlyOnceItIsStoredAndDecodesNothing() {
    Chord chord = open(store);
    Context first = chord.set("c", Map.of("n", 0)).context();
    List<Context> seen = new ArrayList<>();
    store.faults.add(
        commit -> {
          seen.add(chord.get("c").orElseThrow());
          Outcome outcome = commit.get();
          seen.add(chord.get("c").orElseThrow());
          return outcome;
        });
    Context second = chord.write("c", ONE_MORE).context();
    assertThat(seen.get(0)).isSameAs(first);
    assertThat(seen.get(1)).isSameAs(second);
  }

  @Test
  void aCachedWriteOrReadIsOneExchange() {
    Chord chord = open(store);
    chord.set("c", Map.of("n", 0));
    long reads = store.reads.get();
    long commits = store.commits.get();
    IntStream.range(0, 500).forEach(i -> chord.write("c", ONE_MORE));
    assertThat(store.reads).hasValue(reads);
    assertThat(chord.sync("c", 490)).isNotNull();
    assertThat(store.reads).hasValue(reads + 1);
    assertThat(store.commits).hasValue(commits + 500);
  }
}
