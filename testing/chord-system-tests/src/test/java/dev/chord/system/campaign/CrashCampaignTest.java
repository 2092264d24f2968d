package dev.chord.system.campaign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.OverloadedException;
import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Writers crash, often while they hold claims, on a store that misbehaves. Each writer sends every
 * keyed transaction until it is answered, and has a member in the room.
 */
@Timeout(600)
class CrashCampaignTest {
  private static final List<String> IDS = List.of("c0", "c1", "c2", "c3");
  private static final Duration LEASE = Duration.ofSeconds(30);
  private static final int WRITERS = 4;
  private static final int KEYS = 40;

  private final Tally tally = new Tally();

  @Test
  void theOthersGoOnAndEachKeyCountsOnceAndOnlyTheDeadLeave() throws Exception {
    long first = Long.getLong("campaign.seed", ThreadLocalRandom.current().nextLong(1L << 40));
    long rounds = Long.getLong("campaign.operations", 50_000) / 5_000;
    for (long seed = first;
        seed < first + rounds || tally.of("crashes with a claim") == 0;
        seed++) {
      try {
        round(seed);
      } catch (Exception | AssertionError e) {
        throw new AssertionError("With -Dcampaign.seed=" + seed, e);
      }
    }
    System.out.println("Crash campaign: " + tally);
    assertThat(tally.of("repeats")).isPositive();
  }

  private void round(long seed) throws Exception {
    History history = new History();
    FaultyStore store = new FaultyStore(new Backend(history, tally), seed, 0.1, Bug.NONE, tally);
    Random random = new Random(seed);
    List<Chord> instances = new ArrayList<>();
    ExecutorService threads = Executors.newFixedThreadPool(WRITERS);
    try {
      List<Callable<Void>> writers = new ArrayList<>();
      for (int i = 0; i < WRITERS; i++) {
        Mortal mortal = new Mortal(store);
        Chord chord =
            Chord.builder()
                .store(mortal)
                .clock(history.clock)
                .presenceLease(LEASE)
                .timeout(Duration.ofMillis(400))
                .autoCleanup(false)
                .build();
        instances.add(chord);
        String path = "/online/" + i;
        untilAnswered(mortal, () -> chord.join("c9", path, true));
        int lastKey = i % 2 == 0 ? KEYS : random.nextInt(KEYS);
        writers.add(() -> write(chord, mortal, lastKey));
      }
      for (Future<Void> writer : threads.invokeAll(writers)) {
        writer.get();
      }
      store.calm();
      Chord survivor = instances.get(0);
      for (String id : IDS) {
        assertThat(survivor.get(id).orElseThrow().data()).isEqualTo(Map.of("n", KEYS));
      }
      history.clock.advance(LEASE);
      Map<String, Object> alive = Map.of("online", Map.of("0", true, "2", true));
      await("only the survivors are present")
          .atMost(Duration.ofMinutes(2))
          .until(
              () -> {
                history.clock.advance(Duration.ofMillis(200));
                return survivor.get("c9").orElseThrow().data().equals(alive);
              });
    } finally {
      threads.shutdownNow();
      instances.forEach(Chord::close);
    }
  }

  private Void write(Chord chord, Mortal store, int lastKey) {
    for (int key = 0; key < KEYS && !store.dead; key++) {
      Edit edit = Edit.increment("/n", 1).orCreate().once("k" + key);
      boolean doomed = key >= lastKey;
      long own = store.singleCommits.get();
      untilAnswered(
          store,
          () ->
              chord.transaction(
                  IDS,
                  all -> {
                    // A transaction's only commits to one context are its claims, and their
                    // release.
                    if (doomed && store.singleCommits.get() > own) {
                      tally.add("crashes with a claim", 1);
                      store.dead = true;
                    }
                    IDS.forEach(id -> tally.add("repeats", all.write(id, edit).isRepeat() ? 1 : 0));
                    // A new TTL makes even a repeat commit, so that the writers keep racing.
                    return all.write(
                        IDS.get(0),
                        Edit.increment("/n", 0)
                            .withTtl(
                                Duration.ofDays(1 + ThreadLocalRandom.current().nextInt(1000))));
                  }));
    }
    store.dead |= lastKey < KEYS;
    return null;
  }

  private static void untilAnswered(Mortal store, Runnable call) {
    for (int tries = 1; !store.dead; tries++) {
      try {
        call.run();
        return;
      } catch (StoreException | OutcomeUnknownException | OverloadedException e) {
        if (tries == 50) {
          throw new AssertionError("A writer makes no progress", e);
        }
      }
    }
  }

  /** One process's way to the store. Once it is dead, nothing more is sent. */
  private static final class Mortal implements Store {
    final AtomicLong singleCommits = new AtomicLong();
    volatile boolean dead;
    private final Store store;

    Mortal(Store store) {
      this.store = store;
    }

    private Store alive() {
      if (dead) {
        throw new StoreException("This process has crashed");
      }
      return store;
    }

    @Override
    public Set<Capability> capabilities() {
      return Set.of(Capability.TRANSACTIONS);
    }

    @Override
    public Log read(String id, Mark known, Deadline deadline) {
      return alive().read(id, known, deadline);
    }

    @Override
    public Outcome commit(Write write, Deadline deadline) {
      Outcome outcome = alive().commit(write, deadline);
      singleCommits.addAndGet(outcome instanceof Outcome.Done ? 1 : 0);
      return outcome;
    }

    @Override
    public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
      return alive().commitAtomically(writes, deadline);
    }

    @Override
    public Iterator<String> scan(String prefix) {
      return alive().scan(prefix);
    }

    @Override
    public void close() {}
  }
}
