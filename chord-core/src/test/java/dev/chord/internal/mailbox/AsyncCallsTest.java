package dev.chord.internal.mailbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.AsyncChord;
import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.InvalidInputException;
import dev.chord.api.OverloadedException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AsyncCallsTest extends Fixture {
  private final ByteStore store = new ByteStore();
  private final CountDownLatch resumed = new CountDownLatch(1);

  @Test
  void noCallWaitsForAStoreThatIsPaused() {
    open(store).set("c", json("{'n':1}"));
    AsyncChord async = open(store).async();
    store.beforeRead = () -> await(resumed);
    List<CompletableFuture<?>> calls =
        List.of(
            async.get("c"),
            async.sync("c", null),
            async.write("c", Edit.set(json("{'n':2}"))),
            async.join("c", "/a", 1),
            async.delete("d"));
    assertThat(calls).noneMatch(CompletableFuture::isDone);
    resumed.countDown();
    calls.forEach(CompletableFuture::join);
    assertThat(async.get("c").join().orElseThrow().data()).isEqualTo(json("{'n':2,'a':1}"));
  }

  @Test
  void readsAreBoundedAndEndWithTheInstance() {
    Chord chord = open(builder -> builder.store(store).queueLimit(100));
    store.beforeRead = () -> await(resumed);
    var waiting = IntStream.range(0, 100).mapToObj(i -> chord.async().get("c" + i)).toList();
    assertThatThrownBy(chord.async().get("c")::join).hasCauseInstanceOf(OverloadedException.class);
    chord.close();
    assertThat(waiting).allMatch(CompletableFuture::isCompletedExceptionally);
    assertThatThrownBy(chord.async().get("c")::join).hasMessageContaining("closed");
  }

  @Test
  void badInputFailsTheFutureAndNotTheCall() {
    AsyncChord async = open().async();
    assertThat(
            List.of(
                async.get(""),
                async.sync("", null),
                async.write("", Edit.remove("/a")),
                async.delete(""),
                async.join("c", "/a", Double.NaN)))
        .allSatisfy(
            call -> assertThatThrownBy(call::join).hasCauseInstanceOf(InvalidInputException.class));
  }
}
