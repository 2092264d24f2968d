package dev.chord.internal.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class UnknownOutcomeTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1);

  private final ByteStore store = new ByteStore();
  private final Chord chord = open(store);
  private final Chord other = open(new ByteStore(store.inner));

  @BeforeEach
  void create() {
    chord.set("c", Map.of("n", 0));
  }

  private void loseTheReplyAnd(Runnable meanwhile) {
    store.faults.add(
        commit -> {
          assertThat(commit.get()).isEqualTo(Outcome.DONE);
          meanwhile.run();
          return ByteStore.unknown();
        });
  }

  @Test
  void aLostReplyIsSettledEvenAfterTheVersionHasLeftTheLog() {
    loseTheReplyAnd(() -> IntStream.range(0, 1000).forEach(i -> other.write("c", ONE_MORE)));
    assertThat(chord.write("c", ONE_MORE).context().version()).isEqualTo(2);
    assertThat(data(chord, "c")).isEqualTo(Map.of("n", 1001));
  }

  @Test
  void aCommitThatArrivesAfterItsResendIsAppliedOnce() {
    List<Supplier<Outcome>> delayed = new ArrayList<>();
    store.faults.add(
        commit -> {
          delayed.add(commit);
          return ByteStore.unknown();
        });
    chord.write("c", ONE_MORE);
    assertThat(delayed.get(0).get()).isInstanceOf(Outcome.Conflict.class);
    assertThat(data(other, "c")).isEqualTo(Map.of("n", 1));
  }

  @Test
  void aCommitThatTheBackEndResendsIsAppliedOnce() {
    store.faults.add(
        commit -> {
          assertThat(commit.get()).isEqualTo(Outcome.DONE);
          return commit.get();
        });
    chord.write("c", ONE_MORE);
    assertThat(data(other, "c")).isEqualTo(Map.of("n", 1));
  }

  @Test
  void whatCannotBeLearnedIsSaidToBeUnknown() {
    loseTheReplyAnd(() -> other.delete("c"));
    assertThatThrownBy(() -> chord.write("c", ONE_MORE.orCreate()))
        .isInstanceOf(OutcomeUnknownException.class);
    assertThat(other.exists("c")).isFalse();

    Chord hasty = open(builder -> builder.store(store).timeout(Duration.ofMillis(100)));
    loseTheReplyAnd(
        () ->
            store.beforeRead =
                () -> {
                  throw new StoreUnavailableException("down");
                });
    assertThatThrownBy(() -> hasty.set("d", Map.of())).isInstanceOf(OutcomeUnknownException.class);
  }

  @Test
  void aWriterPushedOutOfTheLedgerDoesNotGuess() {
    loseTheReplyAnd(() -> IntStream.range(0, 32).forEach(i -> open(store).write("c", ONE_MORE)));
    assertThatThrownBy(() -> chord.write("c", ONE_MORE))
        .isInstanceOf(OutcomeUnknownException.class);
    assertThat(data(other, "c")).isEqualTo(Map.of("n", 33));
  }

  @Test
  void aDeleteWithALostReplySparesTheNextContext() {
    loseTheReplyAnd(() -> other.set("c", Map.of("new", true)));
    assertThat(chord.delete("c")).isTrue();
    assertThat(data(chord, "c")).isEqualTo(Map.of("new", true));
  }

  @Test
  void aTakeWithALostReplyStillGetsTheContext() {
    loseTheReplyAnd(() -> assertThat(other.take("c")).isEmpty());
    assertThat(chord.take("c").orElseThrow().data()).isEqualTo(Map.of("n", 0));
    assertThat(store.scan("")).isExhausted();
  }

  @Test
  void aTransactionWithALostReplyIsAppliedOnce() {
    loseTheReplyAnd(() -> other.set("read", Map.of()));
    chord.transaction(
        List.of("c", "made", "read"),
        all -> List.of(all.write("c", ONE_MORE), all.write("made", ONE_MORE.orCreate())));
    assertThat(data(other, "c")).isEqualTo(data(other, "made")).isEqualTo(Map.of("n", 1));
  }

  @Test
  void aDamagedContextIsAnErrorThatNamesItAndCanBeDeleted() {
    Entry garbage = Entry.of(new Mark(1, 1), ByteBuffer.wrap(new byte[] {1, 0, 0}));
    store.commit(new Write.Replace("bad", null, garbage), Deadline.after(PATIENCE));
    assertThatThrownBy(() -> chord.get("bad")).hasMessageContaining("'bad'");
    assertThatThrownBy(() -> chord.set("bad", Map.of())).isInstanceOf(CorruptDataException.class);
    assertThat(chord.cleanup().run().failures()).isEqualTo(1);
    assertThat(chord.contexts().clear()).isEqualTo(2);
    assertThat(chord.get("bad")).isEmpty();
  }
}
