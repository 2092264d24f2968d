package dev.chord.tck;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Calls whose reply does not come end in time, and say truthfully what they know. */
abstract class OutageTests extends StoreTopic {
  private static final Duration BRIEF = Duration.ofMillis(50);

  /** What happens to a call while its reply is held back. */
  private enum Trouble {
    DEADLINE,
    INTERRUPT,
    CUT;

    Duration timeout(StoreContract contract) {
      return this == DEADLINE ? BRIEF : contract.patience();
    }
  }

  /** How a call ended, and whether it got as far as the reply that was held back. */
  private record Ending<T extends @Nullable Object>(T answer, boolean stalled) {}

  OutageTests(StoreContract contract) {
    super(contract);
  }

  @Override
  final Store connect(String name) throws Exception {
    return contract.openBreakable(name);
  }

  @BeforeEach
  void needsABreaker() {
    assumeTrue(
        contract.breaker() != null,
        "Timeouts and lost replies are untested: override breaker() if the store is remote");
  }

  @Test
  void aCommitThatTimesOutIsReportedTruthfully() throws Exception {
    commitAtEachStep(Trouble.DEADLINE, this::commitAlone);
  }

  @Test
  void aCommitThatIsInterruptedEndsAndIsReportedTruthfully() throws Exception {
    commitAtEachStep(Trouble.INTERRUPT, this::commitAlone);
  }

  @Test
  void aCommitWhoseConnectionIsCutIsReportedTruthfully() throws Exception {
    commitAtEachStep(Trouble.CUT, this::commitAlone);
  }

  @Test
  void anAtomicCommitThatTimesOutIsReportedTruthfully() throws Exception {
    require(Capability.TRANSACTIONS);
    commitAtEachStep(
        Trouble.DEADLINE, (write, deadline) -> store().commitAtomically(List.of(write), deadline));
  }

  @Test
  void aReadThatTimesOutSaysThatTheStoreIsUnavailable() throws Exception {
    assertThat(failure(Trouble.DEADLINE, deadline -> store().read("a", null, deadline)))
        .isInstanceOf(StoreUnavailableException.class);
  }

  @Test
  void anInterruptEndsAWaitingReadOrScan() throws Exception {
    assertThat(failure(Trouble.INTERRUPT, deadline -> store().read("a", null, deadline)))
        .isInstanceOf(StoreException.class);
    assertThat(failure(Trouble.INTERRUPT, deadline -> scan(store(), "")))
        .isInstanceOf(StoreException.class);
  }

  private Outcome commitAlone(Write write, Deadline deadline) {
    return store().commit(write, deadline);
  }

  /**
   * A commit may take several round trips, of which any may be the one that applies it. So this
   * holds back the first reply of one commit, the second of the next, and so on until one is left
   * with none to hold.
   */
  private void commitAtEachStep(Trouble trouble, BiFunction<Write, Deadline, Outcome> commit)
      throws Exception {
    create("warm", 2);
    List<String> refused = new ArrayList<>();
    Duration timeout = trouble.timeout(contract);
    int step = 0;
    for (int round = 0; ; round++) {
      String id = "a" + round;
      Entry entry = Entries.after(null);
      Write write = new Write.Replace(id, null, entry);
      Ending<@Nullable Outcome> ending =
          this.<@Nullable Outcome>disturb(
              step, trouble, timeout, due -> attempt(() -> commit.apply(write, due)));

      Log log = readOnceRecovered(id);
      if (ending.answer() == null) {
        refused.add(id);
      } else if (!(ending.answer() instanceof Outcome.Unknown) || !log.isAbsent()) {
        // Nobody else writes, so even a conflict can only be with the write's own first sending.
        Entries.assertAnswers(log, null, List.of(entry));
      }
      if (ending.stalled()) {
        step++;
      } else if (ending.answer() instanceof Outcome.Done) {
        break;
      } else {
        assertThat(timeout)
            .as("the time in which no commit succeeds")
            .isLessThan(contract.patience());
        timeout = timeout.multipliedBy(2);
      }
    }

    assertThat(step).as("the replies that breaker() could hold back").isPositive();
    assertThat(refused)
        .as("the writes that were applied although a StoreException said that they were not")
        .filteredOn(id -> !readOnceRecovered(id).isAbsent())
        .isEmpty();
  }

  /** Returns what a read throws when it gets no reply, or else what it answers. */
  private Object failure(Trouble trouble, Function<Deadline, Object> read) throws Exception {
    assertThat(readOnceRecovered("a").isAbsent()).isTrue();
    try {
      return disturb(0, trouble, trouble.timeout(contract), read).answer();
    } catch (ExecutionException e) {
      return Objects.requireNonNull(e.getCause());
    }
  }

  private <T extends @Nullable Object> Ending<T> disturb(
      int step, Trouble trouble, Duration timeout, Function<Deadline, T> call) throws Exception {
    Breaker breaker = Objects.requireNonNull(contract.breaker());
    // Far more than a call needs in order to end, and far less than the deadline that it has.
    long grace = contract.patience().toNanos() / 6;
    FutureTask<T> answer = new FutureTask<>(() -> call.apply(Deadline.after(timeout)));
    CompletableFuture<Void> ended = new CompletableFuture<>();
    CompletableFuture<Void> troubled = new CompletableFuture<>();
    FutureTask<Boolean> interruptKept =
        new FutureTask<>(
            () -> {
              answer.run();
              ended.complete(null);
              troubled.join();
              return Thread.interrupted();
            });
    Thread caller = new Thread(interruptKept, "tck-caller");
    caller.setDaemon(true);
    CompletableFuture<Void> held = breaker.stallAfter(step);
    try {
      caller.start();
      CompletableFuture.anyOf(held, ended).get(timeout.toNanos() + grace, NANOSECONDS);
      boolean stalled = held.isDone();
      if (stalled && trouble == Trouble.INTERRUPT) {
        caller.interrupt();
      } else if (stalled && trouble == Trouble.CUT) {
        breaker.cut();
        breaker.resume();
      }
      troubled.complete(null);
      long wait = trouble == Trouble.INTERRUPT ? grace : timeout.toNanos() + grace;
      assertThat(interruptKept.get(wait, NANOSECONDS))
          .as("the thread's interrupt status")
          .isEqualTo(stalled && trouble == Trouble.INTERRUPT);
      return new Ending<>(answer.get(), stalled);
    } catch (TimeoutException e) {
      throw new AssertionError("A call went on waiting for its reply after the " + trouble, e);
    } finally {
      troubled.complete(null);
      breaker.resume();
    }
  }

  private Log readOnceRecovered(String id) {
    Deadline deadline = deadline();
    while (true) {
      try {
        return store().read(id, null, deadline);
      } catch (StoreUnavailableException e) {
        if (deadline.hasPassed()) {
          throw new AssertionError("The store did not recover", e);
        }
        LockSupport.parkNanos(BRIEF.toNanos() / 5);
      }
    }
  }
}
