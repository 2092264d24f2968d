package dev.chord.internal.subscription;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Subscription;
import dev.chord.Watch;
import dev.chord.api.StoreUnavailableException;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Asking and subscribing while the store does not answer. */
class AsyncWatchTest extends Fixture {
  private final ByteStore store = new ByteStore();
  private final CountDownLatch resume = new CountDownLatch(1);
  private final List<Sync> answers = new CopyOnWriteArrayList<>();
  private final Receiver receiver = new Receiver(answers::add);
  private Sync full;

  @BeforeEach
  void pauseTheStore() {
    full = new Sync.Full(open(store).set("c", Map.of("n", 1)).context());
    store.beforeRead = () -> await(resume);
    store.reads.set(0);
  }

  private Chord openWithin(Duration timeout) {
    return open(builder -> builder.store(store).timeout(timeout).pollInterval(Duration.ofDays(1)));
  }

  private List<CompletableFuture<?>> askInEachWay(Watch watch) {
    watch.publisher().subscribe(receiver);
    receiver.subscription.request(1);
    return List.of(watch.syncAsync().thenAccept(answers::add), watch.subscribeAsync(answers::add));
  }

  @Test
  void noCallWaitsForTheStore() {
    List<CompletableFuture<?>> calls = askInEachWay(openWithin(PATIENCE).watch("c"));
    assertThat(calls).noneMatch(CompletableFuture::isDone);

    resume.countDown();
    eventually(() -> assertThat(answers).containsExactly(full, full, full));
  }

  @Test
  void eachCallEndsAtTheTimeoutAndLeavesNoSubscription() {
    Chord chord = openWithin(Duration.ofMillis(50));
    for (CompletableFuture<?> call : askInEachWay(chord.watch("c"))) {
      assertThatThrownBy(call::join).hasCauseInstanceOf(StoreUnavailableException.class);
    }
    assertThat(receiver.end.join()).isInstanceOf(StoreUnavailableException.class);
    resume.countDown();
    chord.close();
    assertThat(answers).isEmpty();
  }

  @Test
  void aCloseEndsEachCallAndRefusesLaterOnes() {
    Chord chord = openWithin(PATIENCE);
    Watch watch = chord.watch("c");
    List<CompletableFuture<?>> calls = askInEachWay(watch);
    chord.close();

    assertThat(receiver.end.join()).isEqualTo("complete");
    for (CompletableFuture<?> call :
        List.of(
            calls.get(0), calls.get(1), watch.syncAsync(), watch.subscribeAsync(answer -> {}))) {
      assertThatThrownBy(call::join).hasMessageContaining("closed");
    }
  }

  @Test
  void thoseWhoArriveTogetherShareAReadAndACancelledOneGetsNothing() {
    Watch watch = openWithin(PATIENCE).watch("c");
    List<CompletableFuture<Subscription>> calls =
        IntStream.range(0, 1000).mapToObj(i -> watch.subscribeAsync(answers::add)).toList();
    watch.subscribeAsync(answer -> answers.add(new Sync.Missing())).cancel(false);

    resume.countDown();
    calls.forEach(CompletableFuture::join);
    eventually(() -> assertThat(answers).hasSize(1000).containsOnly(full));
    assertThat(store.reads).hasValueLessThan(10);
  }
}
