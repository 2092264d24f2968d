package dev.chord.internal.subscription;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Subscription;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SubscriptionTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1).orCreate();

  private final Chord chord = open();
  private final Replica replica = new Replica();
  private final List<Sync> answers = new CopyOnWriteArrayList<>();

  @Test
  void aListenerMayWriteToItsContextAndThrow() {
    chord.write("c", ONE_MORE);
    chord.subscribe(
        "c",
        answer -> {
          replica.apply(answer);
          if ((int) replica.data().get("n") < 4) {
            chord.write("c", ONE_MORE);
            throw new IllegalStateException("expected by the test");
          }
        });
    eventually(() -> assertThat(replica.data()).isEqualTo(Map.of("n", 4)));
  }

  @Test
  void aListenerMayUnsubscribeItself() {
    CompletableFuture<Subscription> own = new CompletableFuture<>();
    own.complete(
        chord.subscribe(
            "c",
            answer -> {
              own.join().close();
              answers.add(answer);
            }));
    chord.subscribe("c", replica::apply);
    IntStream.range(0, 10).forEach(i -> chord.write("c", ONE_MORE));
    eventually(() -> assertThat(replica.data()).isEqualTo(Map.of("n", 10)));
    eventually(() -> assertThat(answers).containsExactly(new Sync.Missing()));
  }

  @Test
  void aListenerMayCloseChord() {
    CompletableFuture<Boolean> closed = new CompletableFuture<>();
    chord.subscribe(
        "c",
        answer -> {
          chord.close();
          closed.complete(Thread.currentThread().isInterrupted());
        });
    assertThat(closed.join()).isFalse();
  }

  @Test
  void manyBlockedListenersHoldUpNoOther() {
    CountDownLatch release = new CountDownLatch(1);
    IntStream.range(0, 50).forEach(i -> chord.subscribe("c", answer -> await(release)));
    chord.subscribe("c", replica::apply);
    chord.write("c", ONE_MORE);
    eventually(() -> assertThat(replica.data()).isEqualTo(Map.of("n", 1)));
    release.countDown();
  }

  @Test
  void aStoreWithoutHintsIsPolled() {
    ByteStore store = new ByteStore();
    open(builder -> builder.store(store).pollInterval(Duration.ofMillis(5)))
        .subscribe("c", replica::apply);
    open(store).write("c", ONE_MORE.withTtl(Duration.ofMinutes(1)));
    eventually(() -> assertThat(replica.data()).isEqualTo(Map.of("n", 1)));
    clock.advance(Duration.ofMinutes(1));
    eventually(() -> assertThat(replica.revision()).isEmpty());
  }

  @Test
  void nothingOutsideAWatchedPathCanBeReached() {
    chord.set("c", json("{'mine':{'a':1},'secret':1}"));
    chord.watch("c").under("/mine").subscribe(answers::add);
    chord.update("c", json("{'secret':2}"));
    chord.update("c", json("{'mine':{'a':2},'secret':3}"));
    eventually(() -> assertThat(answers).hasSize(2));
    answers.forEach(answer -> replica.apply(Json.write(answer)));
    assertThat(replica.data()).isEqualTo(json("{'mine':{'a':2}}"));
    assertThat(((Sync.Changed) answers.get(1)).delta().inverse().applyTo(replica.data()))
        .isEqualTo(json("{'mine':{'a':1}}"));
  }

  @Test
  void aPublisherHonoursDemandAndCompletesOnClose() {
    Receiver receiver =
        new Receiver(
            answer -> {
              replica.apply(answer);
              answers.add(answer);
            });
    Receiver greedy = new Receiver(answers::add);
    chord.write("c", ONE_MORE);
    chord.watch("c").publisher().subscribe(receiver);
    chord.watch("c").publisher().subscribe(greedy);
    greedy.subscription.request(0);
    assertThat(greedy.end.join()).isInstanceOf(IllegalArgumentException.class);

    IntStream.range(0, 500).forEach(i -> chord.write("c", ONE_MORE));
    assertThat(answers).isEmpty();
    receiver.subscription.request(1);
    eventually(() -> assertThat(answers).hasSize(1));
    receiver.subscription.request(Long.MAX_VALUE);
    eventually(() -> assertThat(replica.data()).isEqualTo(Map.of("n", 501)));
    assertThat(answers).hasSizeLessThan(50);
    chord.close();
    assertThat(receiver.end.getNow(null)).isEqualTo("complete");
  }

  @Test
  void closeLeavesNoThread() {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Chord busy = open(builder -> builder.store(new ByteStore()).contextTtl(Duration.ofHours(1)));
    CountDownLatch entered = new CountDownLatch(1);
    busy.subscribe(
        "c",
        answer -> {
          entered.countDown();
          await(new CountDownLatch(1));
        });
    busy.mailbox("c").write(ONE_MORE).join();
    await(entered);
    Set<Thread> started = new HashSet<>(Thread.getAllStackTraces().keySet());
    started.removeAll(before);
    assertThat(started).hasSizeGreaterThan(3);
    busy.close();
    assertThat(started).noneMatch(Thread::isAlive);
  }
}
