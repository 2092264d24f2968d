package dev.chord.internal.subscription;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Watch;
import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Replica;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.fixture.Fixture;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ViewTest extends Fixture {
  private final Chord chord = open();
  private final AtomicInteger calls = new AtomicInteger();
  private final Watch open = chord.watch("c").view("open", this::openPart);

  private Map<String, Object> openPart(Map<String, Object> data) {
    calls.incrementAndGet();
    if (data.containsKey("broken")) {
      throw new IllegalStateException("cannot show " + data);
    }
    return Map.of("open", data.get("open"));
  }

  private static List<Sync> answersOf(Watch watch) {
    List<Sync> answers = new CopyOnWriteArrayList<>();
    watch.subscribeAsync(answers::add).join();
    return answers;
  }

  @Test
  void subscribersOfOneNameShareTheCallAndTheAnswer() {
    chord.set("c", json("{'open':0}"));
    List<List<Sync>> all = Stream.generate(() -> answersOf(open)).limit(200).toList();
    IntStream.rangeClosed(1, 10).forEach(i -> chord.update("c", Map.of("open", i)));

    eventually(() -> assertThat(all).allMatch(answers -> answers.size() == 11));
    assertThat(calls).hasValue(11);
    for (int i = 0; i < 11; i++) {
      int step = i;
      assertThat(all).allMatch(answers -> answers.get(step) == all.get(0).get(step));
    }
  }

  @Test
  void theRevisionsOfAViewAreFixedForGood() {
    Revision plain = new Revision(7, 0);
    Revision viewed = Lens.translate("player:ann", plain);
    assertThat(viewed).isEqualTo(new Revision(7, 0xa51d9f2663be5140L));
    assertThat(Lens.translate("player:ann", viewed)).isEqualTo(plain);
    assertThat(Lens.translate("\ud800", plain)).isNotEqualTo(Lens.translate("\ud801", plain));
  }

  @Test
  void aViewThatThrowsFailsTheCallWithoutItsMessage() {
    chord.set("c", json("{'open':1,'broken':'hidden'}"));
    Stream.<Runnable>of(
            open::sync,
            () -> open.subscribe(answer -> {}),
            () -> Pending.await(open.syncAsync()),
            () -> Pending.await(open.subscribeAsync(answer -> {})))
        .forEach(
            call ->
                assertThatThrownBy(call::run)
                    .isExactlyInstanceOf(ChordException.class)
                    .hasMessageContainingAll("'open'", "'c'", "IllegalStateException")
                    .hasMessageNotContaining("hidden")
                    .hasNoCause());
  }

  @Test
  void aViewMustReturnAJsonObject() {
    chord.set("c", json("{'hidden':1}"));
    assertThatThrownBy(chord.watch("c").view("null", data -> null)::sync)
        .hasMessageContaining("no JSON object");
    assertThatThrownBy(chord.watch("c").view("nan", data -> Map.of("hidden", Double.NaN))::sync)
        .hasMessageContaining("no JSON object")
        .hasMessageNotContaining("hidden");
  }

  @Test
  void aListenerHoldsNothingWhileItsViewThrows() {
    chord.set("c", json("{'open':1}"));
    List<Sync> answers = answersOf(open);
    chord.update("c", json("{'open':2,'broken':1}"));
    Revision broken = chord.update("c", json("{'broken':2}")).context().revision();
    chord.set("c", json("{'open':3}"));

    eventually(() -> assertThat(answers).hasSize(3));
    assertThat(answers.subList(1, 3)).containsExactly(new Sync.Missing(), open.sync());
    assertThat(open.from(Lens.translate("open", broken)).sync()).isInstanceOf(Sync.Full.class);
  }

  @Test
  void aPublisherEndsWithTheErrorOfItsView() {
    chord.set("c", json("{'open':1}"));
    List<Sync> answers = new CopyOnWriteArrayList<>();
    Receiver receiver = new Receiver(answers::add);
    open.publisher().subscribe(receiver);
    receiver.subscription.request(10);
    eventually(() -> assertThat(answers).hasSize(1));

    chord.update("c", json("{'broken':'hidden'}"));
    assertThat((Throwable) receiver.end.join())
        .hasMessageContaining("'open'")
        .hasMessageNotContaining("hidden");
    assertThat(answers).hasSize(1);
  }

  @Test
  void aPathIsOneWithinTheViewInEitherOrder() {
    chord.set("c", json("{'open':{'a':1,'b':2},'secret':1}"));
    Replica replica = new Replica();
    replica.apply(open.under("/open/a").sync());
    assertThat(replica.data()).isEqualTo(json("{'open':{'a':1}}"));
    replica.apply(chord.watch("c").under("/secret").view("open", this::openPart).sync());
    assertThat(replica.data()).isEmpty();
  }

  @Test
  void aViewNeedsANameAndCannotBeReplaced() {
    assertThatThrownBy(() -> chord.watch("c").view("", data -> data))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> open.view("all", data -> data))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("'open'");
  }
}
