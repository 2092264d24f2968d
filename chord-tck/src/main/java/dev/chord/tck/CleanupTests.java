package dev.chord.tck;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.ChordObserver;
import dev.chord.Cleanup;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.ManualClock;
import dev.chord.api.Sync;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Cleanup frees what has expired and nothing else, however many instances run it. */
abstract class CleanupTests extends ChordTopic {
  CleanupTests(StoreContract contract) {
    super(contract);
  }

  private List<String> create(String prefix, int count, Duration ttl) {
    List<String> ids = IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
    ids.forEach(id -> chord().write(id, Edit.set(Map.of("n", 0)).withTtl(ttl)));
    return ids;
  }

  @Test
  void aRunRemovesExpiredContextsAndOldDeltasAndSaysHowMany() {
    configure(options -> options.deltaTtl(MINUTE));
    create("brief", 3, MINUTE);
    IntStream.range(0, 4).forEach(i -> increment(chord(), "kept"));
    clock.advance(MINUTE.multipliedBy(2));
    Context head = context(chord(), "kept");

    Cleanup.Result result = other().cleanup().run();

    assertThat(result.contextsRemoved()).isEqualTo(3);
    assertThat(result.deltasRemoved()).isEqualTo(3);
    assertThat(result.failures()).isZero();
    assertThat(result.finishedRound()).isTrue();
    assertThat(scan(store(), "")).containsOnly("kept");
    assertThat(chord().sync("kept", head.revision()))
        .isEqualTo(new Sync.Unchanged(head.revision()));
    assertThat(newcomer().get("kept")).contains(head);
    assertThat(chord().cleanup().run().deltasRemoved()).isZero();
  }

  @Test
  void limitedRunsGetRoundToEveryContext() {
    List<String> kept = create("kept", 20, MINUTE.multipliedBy(2));
    create("brief", 20, MINUTE);
    clock.advance(MINUTE);
    long removed = 0;

    // A scan may repeat ids, so the round can take more than six runs.
    for (int runs = 1; runs <= 100; runs++) {
      Cleanup.Result result = other().cleanup().run(7);
      assertThat(result.examined()).isLessThanOrEqualTo(7);
      removed += result.contextsRemoved();
      if (result.finishedRound()) {
        break;
      }
    }

    assertThat(removed).isEqualTo(20);
    assertThat(Set.copyOf(scan(store(), ""))).isEqualTo(Set.copyOf(kept));
  }

  @Test
  void aContextThatIsTouchedOrWrittenAfterCleanupLookedStays() {
    create("a", 3, MINUTE);
    // The cleaner's clock is ahead, so it finds expired what the other instance can still touch.
    ManualClock ahead = new ManualClock(clock.instant().plus(MINUTE));
    Runnable rival =
        () -> {
          clock.advance(Duration.ofSeconds(30));
          chord().expiry().touch("a0");
          clock.advance(Duration.ofSeconds(30));
          increment(chord(), "a1");
        };
    Chord cleaner = instance(Relay.overtaken(otherStore(), rival), options -> options.clock(ahead));

    assertThat(cleaner.cleanup().run().contextsRemoved()).isEqualTo(1);

    assertThat(chord().contexts().ids()).containsExactlyInAnyOrder("a0", "a1");
  }

  @Test
  void instancesThatCleanAtOnceLoseNoWrite() throws Exception {
    List<String> ids = create("a", 60, MINUTE);
    List<String> revived = IntStream.range(0, 20).mapToObj(i -> ids.get(3 * i)).toList();
    List<Chord> instances = List.of(chord(), other(), newcomer());
    clock.advance(MINUTE);

    Race.run(
        4,
        thread -> {
          if (thread < 3) {
            assertThat(instances.get(thread).cleanup().run().failures()).isZero();
          } else {
            revived.forEach(id -> increment(other(), id));
          }
        });

    assertThat(Set.copyOf(scan(store(), ""))).isEqualTo(Set.copyOf(revived));
    assertThat(chord().contexts().stream().map(ChordTopic::number)).hasSize(20).containsOnly(1);
    assertThat(instances.stream().mapToLong(each -> each.stats().expirations()).sum())
        .as("the expirations that all instances counted")
        .isEqualTo(60);
  }

  @Test
  void theSchedulerStartsByItselfOnceATtlIsInUse() {
    Inbox<Long> expirations = inbox();
    AtomicReference<Chord> self = new AtomicReference<>();
    ChordObserver.Span report =
        new ChordObserver.Span() {
          @Override
          public void onStop(Duration duration) {
            expirations.accept(requireNonNull(self.get()).stats().expirations());
          }
        };
    ChordObserver observer = (operation, id) -> report;
    Chord chord =
        instance(
            store(),
            options ->
                options.autoCleanup(true).cleanupInterval(Duration.ofMillis(5)).observer(observer));
    self.set(chord);
    assertThat(chord.cleanup().isRunning()).isFalse();

    chord.write("a", Edit.set(Map.of()).withTtl(MINUTE));
    clock.advance(MINUTE);

    assertThat(expirations.next(count -> count > 0)).isEqualTo(1);
    assertThat(scan(store(), "")).isEmpty();
  }
}
