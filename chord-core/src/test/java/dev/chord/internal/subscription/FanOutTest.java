package dev.chord.internal.subscription;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Replica;
import dev.chord.api.Sync;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.internal.value.ObjectValue;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FanOutTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1).orCreate();

  private final Chord chord = open(new ByteStore());

  @Test
  void oneMoreSubscriberWakesNoOther() {
    ContextWatch watch = (ContextWatch) chord.watch("c");
    AtomicInteger looks = new AtomicInteger();
    Sink counting =
        new Sink() {
          @Override
          public void accept(Sync answer, ObjectValue before, ObjectValue after, Executor calls) {}

          @Override
          public boolean isReady() {
            looks.incrementAndGet();
            return false;
          }
        };
    Subscriber first = new Subscriber(watch.feeds(), "c", watch.lens(), counting);
    Feeds.Seat seat = first.join();
    first.begin(seat, seat.feed().awaitNext().live(), null);

    CountDownLatch greeted = new CountDownLatch(100);
    IntStream.range(0, 100).forEach(i -> watch.subscribe(answer -> greeted.countDown()));
    await(greeted);
    eventually(() -> assertThat(watch.feeds().listeners.isIdle()).isTrue());
    assertThat(looks).hasValue(1);

    chord.write("c", ONE_MORE);
    eventually(() -> assertThat(looks).hasValue(2));
  }

  @Test
  void anInstanceShowsItsOwnWriteWithoutReadingItBack() {
    ByteStore store = new ByteStore();
    Chord writer = open(builder -> builder.store(store).pollInterval(Duration.ofDays(1)));
    writer.write("c", ONE_MORE);
    Replica replica = new Replica();
    writer.subscribe("c", replica::apply);
    store.reads.set(0);

    for (int i = 0; i < 50; i++) {
      Map<String, Object> data = writer.write("c", ONE_MORE).context().data();
      eventually(() -> assertThat(replica.data()).isEqualTo(data));
    }
    assertThat(store.reads).as("those of the first periodic check").hasValueLessThan(5);
  }

  @Test
  void subscribersThatComeAndGoBesideAWriterAllEndAtTheHead() throws Exception {
    Caller<Object> writer =
        Caller.start(() -> Stream.generate(() -> chord.write("c", ONE_MORE)).limit(3000).toList());
    List<Replica> replicas = Stream.generate(Replica::new).limit(500).toList();
    for (Replica replica : replicas) {
      chord.subscribe("c", answer -> {}).close();
      chord.watch("c").subscribeAsync(replica::apply).join();
    }
    writer.result();
    eventually(() -> assertThat(replicas).allMatch(each -> each.data().equals(Map.of("n", 3000))));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 300})
  void listenersThatBlockBrieflyHoldUpNoOtherAndTheirThreadsGoBack(int contexts) {
    AtomicInteger ended = new AtomicInteger();
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    for (int i = 0; i < 300; i++) {
      chord.subscribe(
          "slow" + i % contexts,
          answer -> {
            threads.add(Thread.currentThread());
            work(10);
            ended.incrementAndGet();
          });
    }
    Replica quick = new Replica();
    chord.subscribe("quick", quick::apply);
    eventually(() -> assertThat(ended).hasValue(300));

    threads.clear();
    IntStream.range(0, contexts).forEach(i -> chord.write("slow" + i, ONE_MORE));
    chord.write("quick", ONE_MORE);
    eventually(() -> assertThat(quick.data()).isEqualTo(Map.of("n", 1)));
    eventually(() -> assertThat(ended).hasValue(600));
    int usual = Math.max(2, Runtime.getRuntime().availableProcessors());
    assertThat(threads).as("each that blocks has a thread of its own").hasSizeGreaterThan(2);

    // Steady work must not keep them all alive.
    eventually(
        () -> {
          chord.write("quick", ONE_MORE);
          assertThat(threads.stream().filter(Thread::isAlive)).hasSizeLessThanOrEqualTo(usual + 2);
        });
  }
}
