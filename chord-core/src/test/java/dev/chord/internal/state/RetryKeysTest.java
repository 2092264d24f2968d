package dev.chord.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Mailbox;
import dev.chord.api.ConditionFailedException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RetryKeysTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1).orCreate();

  private final ByteStore store = new ByteStore();
  private final Chord chord = open(builder -> builder.store(store).onceKeys(20));

  private List<Entry> log() {
    return store.inner.read("c", null, Deadline.after(PATIENCE)).entries();
  }

  @Test
  void aKeyThatComesBackWithAnotherRequestIsRefused() {
    List<Edit> edits =
        List.of(
            Edit.set(json("{'a':1}")),
            Edit.set(json("{'a':2}")),
            Edit.update(json("{'a':1}")),
            Edit.update(Map.of("a", Chord.REMOVE)),
            Edit.update(Map.of("b", Chord.REMOVE)),
            Edit.update(json("{'a':null}")),
            Edit.update(json("{'a':{}}")),
            Edit.mergePatch("{\"a\":3}"),
            Edit.patch("[]"),
            Edit.put("/a", 1),
            Edit.put("/b", 1),
            Edit.remove("/a"),
            Edit.append("/b", 1),
            Edit.increment("/a", 1),
            Edit.increment("/a", 2),
            Edit.increment("/a", 1).andThen(Edit.remove("/b")),
            Edit.compute(old -> old));
    for (Edit first : edits) {
      chord.delete("c");
      chord.write("c", first.orCreate().once("k"));
      for (Edit second : edits) {
        if (second == first) {
          assertThat(chord.write("c", second.once("k")).isRepeat()).isTrue();
        } else {
          assertThatThrownBy(() -> chord.write("c", second.once("k")))
              .isInstanceOf(InvalidInputException.class)
              .hasMessageContaining("another write");
        }
      }
    }
  }

  @Test
  void aWriteThatChangesNothingKeepsItsKeyAndOneThatFailsDoesNot() {
    chord.set("c", json("{'n':1}"));
    assertThat(chord.write("c", Edit.put("/n", 1).once("same")).changed()).isFalse();
    assertThatThrownBy(() -> chord.write("c", ONE_MORE.ifAbsent().once("failed")))
        .isInstanceOf(ConditionFailedException.class);
    assertThat(chord.write("c", ONE_MORE.once("failed")).changed()).isTrue();
    assertThat(open(store).write("c", Edit.put("/n", 1).once("same")).isRepeat()).isTrue();
    assertThat(data(chord, "c")).isEqualTo(json("{'n':2}"));
  }

  @Test
  void keysAreBoundedInCountAndALateRetryIsToldSo() {
    Instant first = clock.instant();
    for (int i = 0; i < 2000; i++) {
      chord.write("c", ONE_MORE.once("k" + i));
      clock.advance(Duration.ofMillis(200));
    }
    Chord fresh = open(store);
    IntStream.range(1980, 2000)
        .forEach(
            i -> assertThat(fresh.write("c", ONE_MORE.once("k" + i, first)).isRepeat()).isTrue());
    assertThatThrownBy(() -> fresh.write("c", ONE_MORE.once("k0", first)))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("too old");
    assertThat(fresh.write("c", ONE_MORE.once("new", clock.instant())).context().data())
        .isEqualTo(json("{'n':2001}"));
    assertThat(log().stream().mapToLong(Entry::size).sum()).isLessThan(15_000);
  }

  @Test
  void cleanupDropsKeysPastTheirAgeAndTheContextIsOfFormatOneAgain() {
    Instant first = clock.instant();
    chord.write("c", ONE_MORE.once("k"));
    assertThat(log().get(0).payload().get()).isEqualTo((byte) 3);
    clock.advance(Duration.ofMinutes(59));
    chord.cleanup().run();
    assertThat(chord.write("c", ONE_MORE.once("k", first)).isRepeat()).isTrue();
    clock.advance(Duration.ofMinutes(2));
    chord.cleanup().run();
    assertThat(log()).singleElement().matches(entry -> entry.payload().get() == 1);
    assertThatThrownBy(() -> chord.write("c", ONE_MORE.once("k", first)))
        .isInstanceOf(OutcomeUnknownException.class);
  }

  @Test
  void aWriteWithoutAKeyStoresNoMoreThanItWouldAnyway() {
    chord.set("c", json("{'n':1}"));
    chord.write("c", ONE_MORE);
    long plain = log().get(1).size();
    chord.write("c", ONE_MORE.once("k"));
    chord.write("c", ONE_MORE);
    assertThat(log().get(3).size()).isEqualTo(plain);
  }

  @Test
  void keysWorkInMailboxesAndTransactions() {
    Mailbox<Void> mailbox = chord.mailbox("c");
    var writes = IntStream.range(0, 5).mapToObj(i -> mailbox.write(ONE_MORE.once("k"))).toList();
    assertThat(writes.stream().map(write -> write.join().isRepeat()))
        .containsExactly(false, true, true, true, true);
    for (int i = 0; i < 2; i++) {
      chord.transaction(
          List.of("c", "d"),
          both ->
              both.write("c", ONE_MORE.once("t")).isRepeat() ? null : both.write("d", ONE_MORE));
    }
    assertThat(data(chord, "c")).isEqualTo(json("{'n':2}"));
    assertThat(data(chord, "d")).isEqualTo(json("{'n':1}"));
  }

  @Test
  void aKeyMustBeTextAndBelongsToTheWholeEdit() {
    chord.write("m", Edit.remove("/a").orCreate().once("k"));
    assertThatThrownBy(() -> chord.write("m", Edit.modify("/a", Integer.class, n -> n).once("k")))
        .hasMessageContaining("another write");
    assertThatThrownBy(() -> ONE_MORE.once("")).isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> ONE_MORE.andThen(ONE_MORE.once("k")))
        .isInstanceOf(InvalidInputException.class);
    chord.write("c", ONE_MORE.once("\ud800"));
    assertThat(chord.write("c", ONE_MORE.once("\ud801")).isRepeat()).isFalse();
  }
}
