package dev.chord.internal.commit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Commit;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** When claims are made, respected and given up, with each rival's move scripted. */
class ClaimsTest extends Fixture {
  private static final Edit ONE_MORE = Edit.increment("/n", 1);

  private final ByteStore store = new ByteStore();

  @Test
  void aWriterThatWaitedOutOneClaimRespectsTheNext() {
    Chord first = open(store);
    Chord second = open(store);
    first.set("c", Map.of("n", 0));
    leaveClaim(first, second);
    ByteStore watched = new ByteStore(store);
    watched.beforeRead =
        () -> {
          if (watched.reads.get() == 2) {
            first.write("c", ONE_MORE);
            leaveClaim(second, first);
          } else if (watched.reads.get() == 3) {
            second.write("c", Edit.put("/claimed", true));
          }
        };
    assertThat(open(watched).write("c", ONE_MORE).context().data())
        .isEqualTo(Map.of("n", 10, "claimed", true));
  }

  @Test
  void aTransactionThatStartsOverHoldsNoLaterContextWhileItWinsAnEarlierOne() {
    ByteStore watched = new ByteStore(store);
    Chord rival = open(watched);
    rival.set("c", Map.of("n", 0));
    rival.set("d", Map.of("n", 0));
    AtomicInteger runs = new AtomicInteger();
    List<Long> polls = new ArrayList<>();
    Chord slow =
        open(
            new ByteStore(store) {
              @Override
              public Outcome commit(Write write, Deadline deadline) {
                if (runs.get() == 5 && write.id().equals("c")) {
                  long reads = watched.reads.get();
                  rival.write("d", ONE_MORE);
                  polls.add(watched.reads.get() - reads);
                }
                return super.commit(write, deadline);
              }
            });
    slow.transaction(
        List.of("c", "d"),
        both -> {
          if (runs.incrementAndGet() <= 5) {
            rival.write("c", ONE_MORE);
          }
          return both.write("d", ONE_MORE);
        });
    assertThat(polls).as("the rival's reads that poll a claim").containsExactly(0L);
    assertThat(data(rival, "d")).isEqualTo(Map.of("n", 2));
  }

  @Test
  void aWriterWithNoTimeForFourMoreAttemptsClaimsAfterOneLoss() {
    Chord rival = open(store);
    rival.set("c", Map.of("n", 0));
    ByteStore watched = new ByteStore(store);
    Chord slow = open(builder -> builder.store(watched).timeout(Duration.ofSeconds(5)));
    List<Long> commitsBeforeRun = new ArrayList<>();
    slow.compute(
        "c",
        old -> {
          commitsBeforeRun.add(watched.commits.get());
          if (commitsBeforeRun.size() == 1) {
            rival.write("c", ONE_MORE);
            work(1050);
          }
          return Map.of("slow", true);
        });
    assertThat(commitsBeforeRun).as("the lost commit, and a claim").containsExactly(0L, 2L);
  }

  @Test
  void aDeadWritersClaimsAreWaitedOutTogetherAndThenGone() {
    List<String> ids = IntStream.range(10, 30).mapToObj(n -> "c" + n).toList();
    Chord rival = open(store);
    ids.forEach(id -> rival.set(id, Map.of("n", 0)));
    AtomicInteger runs = new AtomicInteger();
    ByteStore dying = new ByteStore(store);
    assertThatThrownBy(
            () ->
                open(dying)
                    .transaction(
                        ids,
                        all -> {
                          if (runs.incrementAndGet() <= 4) {
                            work(runs.get() == 1 ? 100 : 0);
                            rival.write(ids.get(0), ONE_MORE);
                          } else {
                            dying.faults.add(
                                commit -> {
                                  throw new StoreException("halted");
                                });
                          }
                          return all.write(ids.get(0), ONE_MORE);
                        }))
        .hasMessage("halted");

    Set<String> polled = new HashSet<>();
    Set<String> read = new HashSet<>();
    Chord later =
        open(
            new ByteStore(store) {
              @Override
              public Log read(String id, Mark known, Deadline deadline) {
                if (!read.add(id)) {
                  polled.add(id);
                }
                return super.read(id, known, deadline);
              }
            });
    later.transaction(ids, all -> all.write(ids.get(0), ONE_MORE));
    assertThat(polled).as("the claims that took time").containsExactly(ids.get(0));
    polled.clear();
    read.clear();
    later.transaction(ids, all -> all.write(ids.get(0), ONE_MORE));
    assertThat(polled).isEmpty();
  }

  @Test
  void timeThatTheFunctionTookIsNotBlamedOnTheStore() {
    ByteStore punctual =
        new ByteStore(store) {
          @Override
          public Outcome commit(Write write, Deadline deadline) {
            if (deadline.hasPassed()) {
              throw new StoreUnavailableException("timed out");
            }
            return super.commit(write, deadline);
          }
        };
    Chord chord = open(builder -> builder.store(punctual).timeout(Duration.ofSeconds(1)));
    Edit slow =
        Edit.compute(
            old -> {
              work(1001);
              return Map.of("n", old.size());
            });
    assertThat(chord.write("c", slow).changed()).isTrue();
    assertThat(chord.<Commit>transaction(List.of("c"), one -> one.write("c", slow)).changed())
        .isTrue();
  }

  /** Loses four races, claims "c", and fails to commit, so that the claim stands. */
  private void leaveClaim(Chord claimer, Chord rival) {
    assertThat(claimer.get("c")).isPresent(); // A stale cache would lose a race of its own.
    AtomicInteger runs = new AtomicInteger();
    Edit losing =
        Edit.compute(
            old -> {
              if (runs.incrementAndGet() == 1) {
                work(100);
              }
              if (runs.get() <= 4) {
                rival.write("c", ONE_MORE);
              } else {
                store.faults.add(
                    commit -> {
                      throw new StoreException("refused");
                    });
              }
              return Map.of();
            });
    assertThatThrownBy(() -> claimer.write("c", losing)).hasMessage("refused");
  }
}
