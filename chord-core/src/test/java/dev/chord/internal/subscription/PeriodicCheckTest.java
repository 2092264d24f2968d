package dev.chord.internal.subscription;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Subscription;
import dev.chord.api.Replica;
import dev.chord.api.StoreUnavailableException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Query;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PeriodicCheckTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1).orCreate();
  private static final int MANY = 4096;

  private final DeafStore store = new DeafStore();
  private final Chord writer = open(new ByteStore(store.inner));
  private final Map<String, Replica> replicas = new HashMap<>();

  /** Offers hints and loses them all. Ids that begin with "down" can fail. */
  private static final class DeafStore extends ByteStore {
    final Set<String> selected = ConcurrentHashMap.newKeySet();
    final Map<String, Integer> checks = new ConcurrentHashMap<>();
    final AtomicInteger listenersToAll = new AtomicInteger();
    volatile boolean knowsShards;
    volatile Runnable outage = () -> {};

    @Override
    public Set<Capability> capabilities() {
      return Set.of(Capability.HINTS);
    }

    @Override
    public String shardOf(String id) {
      return knowsShards && id.startsWith("down") ? "down" : "up";
    }

    @Override
    public Log read(String id, Mark known, Deadline deadline) {
      if (id.startsWith("down")) {
        outage.run();
      }
      return super.read(id, known, deadline);
    }

    @Override
    public List<Log> readEach(List<Query> queries, Deadline deadline) {
      List<Log> logs = super.readEach(queries, deadline);
      queries.forEach(query -> checks.merge(query.id(), 1, Integer::sum));
      return logs;
    }

    @Override
    public AutoCloseable listen(HintListener listener, Deadline deadline) {
      listenersToAll.incrementAndGet();
      return () -> {};
    }

    @Override
    public HintSelection listenToSome(HintListener listener, Deadline deadline) {
      return new HintSelection() {
        @Override
        public void add(String id) {
          assertThat(selected.add(id)).isTrue();
        }

        @Override
        public void remove(String id) {
          selected.remove(id);
        }

        @Override
        public void close() {}
      };
    }
  }

  private void follow(Chord chord, String prefix, int count) {
    for (int i = 0; i < count; i++) {
      Replica replica = new Replica();
      replicas.put(prefix + i, replica);
      chord.subscribe(prefix + i, replica::apply);
    }
  }

  private void awaitChange(String id) {
    Map<String, Object> head = writer.write(id, ONE_MORE).context().data();
    eventually(() -> assertThat(replicas.get(id).data()).isEqualTo(head));
  }

  /** Drives rounds of its own on an instance whose timer rests. */
  private final class Rounds {
    final Feeds feeds;
    final List<Feed> all;
    final PeriodicCheck check;

    Rounds(Duration interval) {
      Chord chord = open(builder -> builder.store(store).pollInterval(Duration.ofDays(1)));
      follow(chord, "c", MANY);
      feeds = ((ContextWatch) chord.watch("c")).feeds();
      all = List.copyOf(feeds.all());
      check = new PeriodicCheck(feeds, interval);
      eventually(() -> assertThat(store.selected).hasSize(MANY));
    }

    Map<String, Integer> checksIn(int rounds) {
      settle();
      store.checks.clear();
      for (int i = 0; i < rounds; i++) {
        check.startRound(all);
        settle();
      }
      return store.checks;
    }

    private void settle() {
      eventually(() -> assertThat(List.of("", "up")).allMatch(s -> feeds.readersOf(s).isIdle()));
    }
  }

  @Test
  void manyContextsAreEachCheckedOnceInSixteenRounds() {
    assertThat(new Rounds(null).checksIn(16).values()).hasSize(MANY).containsOnly(1);
  }

  @Test
  void anIntervalThatWasSetHoldsForEachContext() {
    assertThat(new Rounds(Duration.ofSeconds(1)).checksIn(3).values())
        .hasSize(MANY)
        .containsOnly(3);
  }

  @Test
  void aChangeWithoutAHintIsFoundAndHasAllCheckedInEachRound() {
    Rounds rounds = new Rounds(null);
    rounds.checksIn(1);
    writer.write("c7", ONE_MORE);
    rounds.checksIn(16);
    eventually(() -> assertThat(replicas.get("c7").data()).isEqualTo(Map.of("n", 1)));
    eventually(() -> assertThat(rounds.checksIn(1)).hasSize(MANY));
    assertThat(rounds.checksIn(2).values()).hasSize(MANY).containsOnly(2);
  }

  @Test
  void anExpiryIsSeenInTheNextRound() {
    IntStream.range(0, 16)
        .forEach(i -> writer.write("c" + i, ONE_MORE.withTtl(Duration.ofMinutes(1))));
    Rounds rounds = new Rounds(null);
    rounds.checksIn(1);
    clock.advance(Duration.ofMinutes(1));
    rounds.checksIn(1);
    eventually(() -> assertThat(replicas.values()).allMatch(each -> each.revision().isEmpty()));
  }

  @Test
  void defaultSettingsConvergeWithoutAnyHint() {
    follow(open(store), "c", 3);
    eventually(() -> assertThat(store.checks).hasSize(3));
    awaitChange("c1");
  }

  @Test
  void theCheckGoesOnBesideAShardThatHangs() {
    store.knowsShards = true;
    CountDownLatch back = new CountDownLatch(1);
    Chord chord = followBothSidesOf(() -> await(back));
    IntStream.range(0, 200).forEach(i -> chord.watch("down" + i).syncAsync().isDone());
    IntStream.range(0, 5).forEach(i -> awaitChange("up" + i));
    back.countDown();
    awaitChange("down1");
  }

  @Test
  void theCheckGoesOnBesideContextsThatFailInAStoreThatNamesNoShards() {
    followBothSidesOf(
        () -> {
          throw new StoreUnavailableException("down");
        });
    IntStream.range(0, 5).forEach(i -> awaitChange("up" + i));
    store.outage = () -> {};
    awaitChange("down1");
  }

  private Chord followBothSidesOf(Runnable outage) {
    Chord chord = open(builder -> builder.store(store).pollInterval(Duration.ofMillis(5)));
    follow(chord, "down", 200);
    follow(chord, "up", 400);
    store.outage = outage;
    return chord;
  }

  @Test
  void hintsAreAskedForWhileAContextHasASubscriber() {
    Chord chord = open(store);
    Subscription first = chord.subscribe("a", answer -> {});
    Subscription second = chord.subscribe("a", answer -> {});
    chord.subscribe("b", answer -> {});
    first.close();
    eventually(() -> assertThat(store.selected).containsOnly("a", "b"));
    second.close();
    assertThat(store.selected).containsOnly("b");
    assertThat(store.listenersToAll).hasValue(0);
  }

  @Test
  void nearReadsHearOfAllContexts() {
    open(builder -> builder.store(store).nearReads(Duration.ofMinutes(1)));
    assertThat(store.listenersToAll).hasValue(1);
  }
}
