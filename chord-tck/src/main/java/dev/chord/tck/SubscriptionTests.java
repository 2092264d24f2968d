package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.KeyChange;
import dev.chord.Subscription;
import dev.chord.Watch;
import dev.chord.api.Change;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Replica;
import dev.chord.api.StoreUnavailableException;
import dev.chord.api.Sync;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** A subscriber on one instance follows the writes of another. */
abstract class SubscriptionTests extends ChordTopic {
  SubscriptionTests(StoreContract contract) {
    super(contract);
  }

  private Inbox<Sync> subscribe(Watch watch) {
    Inbox<Sync> inbox = inbox();
    closeAfterwards(watch.subscribe(inbox));
    return inbox;
  }

  /** Applies deliveries up to the head; the replica refuses any that is out of order. */
  private static void follow(Inbox<Sync> inbox, Replica replica, Context head) {
    while (!replica.revision().equals(Optional.of(head.revision()))) {
      replica.apply(inbox.next());
    }
    assertAt(replica, head);
  }

  private void assertFollowsALife(Chord subscriber) {
    Inbox<Sync> inbox = subscribe(subscriber.watch("a"));
    assertThat(inbox.next()).isEqualTo(new Sync.Missing());

    Context first = increment(chord(), "a");
    assertThat(inbox.next()).isEqualTo(new Sync.Full(first));

    Context second = increment(chord(), "a");
    assertThat(inbox.next()).isEqualTo(new Sync.Changed(Delta.between(first, second)));

    chord().delete("a");
    assertThat(inbox.next()).isEqualTo(new Sync.Missing());
  }

  @Test
  void hintsAloneBringCreationChangeAndDeletion() {
    require(Capability.HINTS);
    assertFollowsALife(instance(otherStore(), options -> options.pollInterval(Duration.ofDays(1))));
  }

  @Test
  void thePeriodicCheckMakesGoodForLostHints() {
    assertFollowsALife(instance(Relay.deaf(otherStore()), options -> {}));
  }

  @Test
  void hintsAloneServeAContextThatIsFollowedAnew() {
    require(Capability.HINTS);
    Chord subscriber = instance(otherStore(), options -> options.pollInterval(Duration.ofDays(1)));
    for (int i = 0; i < 10; i++) {
      Inbox<Sync> inbox = inbox();
      Subscription subscription = subscriber.subscribe("a", inbox);
      Replica replica = new Replica();
      follow(inbox, replica, increment(chord(), "a"));
      follow(inbox, replica, increment(chord(), "a"));
      subscription.close();
    }
  }

  @Test
  void thePeriodicCheckGoesOnWhileOtherContextsCannotBeRead() {
    AtomicBoolean down = new AtomicBoolean();
    Store partlyDown =
        new Relay(Relay.deaf(otherStore())) {
          @Override
          public Log read(String id, @Nullable Mark known, Deadline deadline) {
            if (down.get() && !id.equals("a")) {
              throw new StoreUnavailableException("The test has taken this shard down");
            }
            return super.read(id, known, deadline);
          }
        };
    Chord subscriber = instance(partlyDown, options -> {});
    List.of("0", "z").forEach(id -> subscribe(subscriber.watch(id)));
    down.set(true);
    assertFollowsALife(subscriber);
  }

  @Test
  void subscribingDoesNotWaitForTheStore() throws Exception {
    Context first = increment(chord(), "a");
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    Store paused =
        new Relay(otherStore()) {
          @Override
          public Log read(String id, @Nullable Mark known, Deadline deadline) {
            gate.join();
            return super.read(id, known, deadline);
          }
        };
    Watch watch = instance(paused, options -> {}).watch("a");
    Inbox<Object> signals = inbox();
    Inbox<Sync> answers = inbox();
    CompletableFuture<Sync> asked;
    try {
      watch.publisher().subscribe(new Forwarder(signals));
      asked = watch.syncAsync();
      assertThat(watch.subscribeAsync(answers)).isNotDone();
    } finally {
      gate.complete(true);
    }
    ((Flow.Subscription) signals.next()).request(1);
    assertThat(List.of(signals.next(), answers.next(), await(asked)))
        .containsOnly(new Sync.Full(first));
  }

  @Test
  void aSubscriberResumesFromItsRevisionAndSeesTheExpiry() {
    Context held = increment(chord(), "a");
    increment(chord(), "a");
    Context head = chord().write("a", Edit.increment("/n", 1).withTtl(MINUTE)).context();

    Inbox<Sync> inbox = subscribe(other().watch("a").from(held.revision()));
    assertThat(inbox.next()).isEqualTo(new Sync.Changed(Delta.between(held, head)));

    clock.advance(MINUTE);
    assertThat(inbox.next()).isEqualTo(new Sync.Missing());
  }

  @Test
  void aRestoredContextArrivesWhole() {
    configure(options -> options.provider(id -> Optional.of(Context.of(id, 10, Map.of("n", 7)))));
    Context first = increment(chord(), "a");
    Inbox<Sync> inbox = subscribe(other().watch("a"));
    assertThat(inbox.next()).isEqualTo(new Sync.Full(first));

    for (int i = 0; i < 2; i++) {
      Context restored = chord().restore("a");
      assertThat(inbox.next()).isEqualTo(new Sync.Full(restored));
    }
  }

  @Test
  void subscribersOnBothInstancesFollowRacingWritersInOrder() throws Exception {
    configure(options -> options.deltaThreshold(5));
    List<Inbox<Sync>> inboxes =
        List.of(subscribe(chord().watch("a")), subscribe(other().watch("a")));

    Race.run(4, thread -> IntStream.range(0, 20).forEach(i -> increment(chordOf(thread), "a")));

    Context head = context(chord(), "a");
    assertThat(number(head)).isEqualTo(80);
    inboxes.forEach(inbox -> follow(inbox, new Replica(), head));
  }

  @Test
  void aBlockedSubscriberStopsNoWriterAndGetsMergedDeltas() {
    increment(chord(), "a");
    Inbox<Sync> inbox = inbox();
    CompletableFuture<Boolean> gate = new CompletableFuture<>();
    closeAfterwards(other().subscribe("a", inbox.andThen(answer -> gate.join())));
    Inbox<Sync> quick = subscribe(other().watch("a"));
    Replica replica = new Replica();
    replica.apply(inbox.next());

    Context head;
    try {
      IntStream.range(0, 59).forEach(i -> increment(chordOf(i), "a"));
      head = increment(chord(), "a");
      follow(quick, new Replica(), head);
    } finally {
      gate.complete(true);
    }

    replica.apply(inbox.next());
    assertAt(replica, head);
  }

  @Test
  void aListenerMayWriteToItsOwnContext() {
    increment(chord(), "a");
    Chord subscriber = other();
    Inbox<Sync> inbox = inbox();
    Replica replica = new Replica();
    closeAfterwards(
        subscriber.subscribe(
            "a",
            answer -> {
              replica.apply(answer);
              if (replica.revision().orElseThrow().version() < 5) {
                increment(subscriber, "a");
              } else {
                inbox.accept(answer);
              }
            }));

    assertThat(inbox.next()).isInstanceOf(Sync.Changed.class);
    assertAt(replica, context(chord(), "a"));
  }

  @Test
  void aWatchUnderAPathShowsNothingElse() {
    chord().set("a", json("{'open':{'n':1},'secret':1}"));
    Inbox<Sync> inbox = subscribe(other().watch("a").under("/open"));
    Replica replica = new Replica();
    replica.apply(inbox.next());
    assertThat(replica.data()).isEqualTo(json("{'open':{'n':1}}"));

    chord().update("a", json("{'secret':2}"));
    chord().update("a", json("{'open':{'n':2},'secret':3}"));

    replica.apply(inbox.next());
    assertThat(replica.data()).isEqualTo(json("{'open':{'n':2}}"));
  }

  @Test
  void keyEventsCarryOldAndNewValues() {
    increment(chord(), "a");
    Inbox<KeyChange> inbox = inbox();
    closeAfterwards(other().watch("a").onKeys(inbox));
    assertThat(inbox.next()).isEqualTo(new KeyChange("n", Change.Action.ADDED, null, 1));

    increment(chord(), "a");
    assertThat(inbox.next()).isEqualTo(new KeyChange("n", Change.Action.MODIFIED, 1, 2));

    chord().delete("a");
    assertThat(inbox.next()).isEqualTo(new KeyChange("n", Change.Action.REMOVED, 2, null));
  }

  @Test
  void aPublisherDeliversWhatIsRequested() {
    Context first = increment(chord(), "a");
    Inbox<Object> signals = inbox();
    other().watch("a").publisher().subscribe(new Forwarder(signals));
    Flow.Subscription subscription = (Flow.Subscription) signals.next();

    subscription.request(1);
    assertThat(signals.next()).isEqualTo(new Sync.Full(first));
    Context second = increment(chord(), "a");
    subscription.request(1);
    assertThat(signals.next()).isEqualTo(new Sync.Changed(Delta.between(first, second)));

    other().close();
    assertThat(signals.next()).isEqualTo("complete");
  }

  private record Forwarder(Inbox<Object> signals) implements Flow.Subscriber<Sync> {
    @Override
    public void onSubscribe(Flow.Subscription subscription) {
      signals.accept(subscription);
    }

    @Override
    public void onNext(Sync answer) {
      signals.accept(answer);
    }

    @Override
    public void onError(Throwable failure) {
      signals.accept(failure);
    }

    @Override
    public void onComplete() {
      signals.accept("complete");
    }
  }
}
