package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Edit;
import dev.chord.api.Commit;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** An edit with a key is applied at most once. */
abstract class KeyedWriteTests extends ChordTopic {
  private static final Edit ONE_MORE = Edit.increment("/n", 1).orCreate();

  KeyedWriteTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void aRepeatOnAnyInstanceMakesNoVersion() {
    Commit first = chord().write("a", ONE_MORE.ifAbsent().once("k"));
    Commit again = other().write("a", ONE_MORE.ifAbsent().once("k"));

    assertThat(first.isRepeat()).isFalse();
    assertThat(again.isRepeat()).isTrue();
    assertThat(again.changed()).isFalse();
    assertThat(again.context()).isEqualTo(first.context());
    assertThat(again.context().data()).isEqualTo(json("{'n':1}"));
    assertThat(other().write("b", ONE_MORE.once("k")).isRepeat()).isFalse();
  }

  @Test
  void racingRetriesCountOnce() throws InterruptedException {
    Race.run(
        4,
        thread ->
            IntStream.range(0, 25)
                .forEach(i -> chordOf(thread).write("a", ONE_MORE.once("k" + i))));
    assertThat(number(context(newcomer(), "a"))).isEqualTo(25);
  }

  @Test
  void keysSurviveSnapshots() {
    chord().write("a", ONE_MORE.once("k"));
    for (int i = 0; i < 4; i++) {
      other().write("a", Edit.put("/text", String.valueOf(i).repeat(5000)));
    }
    assertThat(newcomer().write("a", ONE_MORE.once("k")).isRepeat()).isTrue();
  }

  @Test
  void aWriteOfUnknownOutcomeCanBeSentAgain() {
    requireBytes();
    Store silent =
        new Relay(store()) {
          @Override
          Outcome deliver(List<Write> writes, Supplier<Outcome> send) {
            assertThat(send.get()).isEqualTo(Outcome.DONE);
            throw new OutcomeUnknownException("No reply");
          }
        };
    assertThatThrownBy(() -> instance(silent, options -> {}).write("a", ONE_MORE.once("k")))
        .isInstanceOf(OutcomeUnknownException.class);
    assertThat(number(other().write("a", ONE_MORE.once("k")).context())).isEqualTo(1);
  }
}
