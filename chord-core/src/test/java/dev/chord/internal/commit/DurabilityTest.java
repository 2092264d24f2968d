package dev.chord.internal.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** A store can show a state that its replicas have not confirmed. */
class DurabilityTest extends Fixture {
  private static final Map<String, Object> PAID = Map.of("paid", true);

  private final ByteStore store =
      new ByteStore() {
        @Override
        public void awaitDurable(List<String> ids, Deadline deadline) {
          throw new OutcomeUnknownException("no replica");
        }
      };
  private final Chord chord = open(store);

  @Test
  void noWriteSucceedsOnWhatItHasOnlyRead() {
    chord.contexts().setAll(Map.of("a", PAID, "b", PAID));
    List<ThrowingCallable> writes =
        List.of(
            () -> chord.set("a", PAID),
            () -> chord.delete("absent"),
            () -> chord.contexts().setAll(Map.of("a", PAID, "b", PAID)),
            () -> chord.contexts().deleteAll(List.of("absent", "missing")),
            () -> chord.transaction(List.of("a", "b"), both -> both.set("a", PAID)));
    writes.forEach(write -> assertThatThrownBy(write).isInstanceOf(OutcomeUnknownException.class));
    assertThat(data(chord, "a")).isEqualTo(PAID);
    assertThatThrownBy(() -> chord.write("a", Edit.set(PAID).ifAbsent()))
        .isInstanceOf(ConditionFailedException.class);
  }

  @Test
  void aCommitWhoseReplyWasLostIsNotDoneUntilItIsDurable() {
    chord.set("a", Map.of());
    store.faults.add(
        commit -> {
          assertThat(commit.get()).isEqualTo(Outcome.DONE);
          return ByteStore.unknown();
        });
    assertThatThrownBy(() -> chord.set("a", PAID)).isInstanceOf(OutcomeUnknownException.class);
  }
}
