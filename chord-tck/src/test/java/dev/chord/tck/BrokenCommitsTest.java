package dev.chord.tck;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.util.List;
import java.util.concurrent.Exchanger;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

/** The kit fails a store that commits wrongly. */
class BrokenCommitsTest {
  @Test
  void aStoreThatIgnoresTheExpectedHeadFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  boolean accepts(Write write) {
                    return true;
                  }
                })
        .assertFails(
            "aWriteThatExpectsAnOlderHeadConflicts",
            "aCommitThatIsSentAgainConflicts",
            "ofRacingCreatorsExactlyOneWins",
            "aLostRaceIsOneConflictAndOneWrite",
            "aContextThatIsTouchedOrWrittenAfterCleanupLookedStays");
  }

  @Test
  void aStoreThatDeletesUnconditionallyFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  boolean accepts(Write write) {
                    return write instanceof Write.Delete || super.accepts(write);
                  }
                })
        .assertFails(
            "aWriteThatExpectsAnOlderHeadConflicts",
            "aContextThatChangesAfterItWasSelectedIsTestedAgain");
  }

  @Test
  void aStoreThatComparesOnlySequencesFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  boolean same(Mark a, Mark b) {
                    return (a == null || b == null)
                        ? super.same(a, b)
                        : a.sequence() == b.sequence();
                  }
                })
        .assertFails(
            "aRecreatedLogIsNotTakenForTheOldOne",
            "aContextRecreatedUpToTheSameVersionIsSentWhole");
  }

  @Test
  void aStoreThatComparesTagsAsDoublesFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  boolean same(Mark a, Mark b) {
                    return (a == null || b == null)
                        ? super.same(a, b)
                        : a.sequence() == b.sequence() && (double) a.tag() == (double) b.tag();
                  }
                })
        .assertFails(
            "headsAreComparedInEveryBitOfSequenceAndTag", "aMarkThatTheLogLacksBringsTheWholeLog");
  }

  @Test
  void aStoreThatAcknowledgesADeltaAndDropsItFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  void apply(Write write) {
                    if (!(write instanceof Write.Append append
                        && append.entry().mark().sequence() == 3)) {
                      super.apply(write);
                    }
                  }
                })
        .assertFails(
            "aReadBringsAllThatFollowsTheKnownMark",
            "eachKindOfWriteMakesOneVersionThatAllInstancesSee");
  }

  @Test
  void aStoreThatKeepsTheLogUnderASnapshotFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  void apply(Write write) {
                    super.apply(
                        write instanceof Write.Replace each
                            ? new Write.Append(each.id(), each.expected(), each.entry())
                            : write);
                  }
                })
        .assertFails("aReplacementBecomesTheWholeLog", "whatIsStoredStopsGrowingWithNoCleanup");
  }

  @Test
  void aStoreThatComparesAndSetsInTwoStepsFails() {
    Exchanger<Write> gap = new Exchanger<>();
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Outcome commit(Write write, Deadline deadline) {
                    if (!accepts(write)) {
                      return new Outcome.Conflict(read(write.id(), write.expected(), deadline));
                    } else if (!(write instanceof Write.Delete)) {
                      meetARival(gap, write);
                    }
                    synchronized (server) {
                      apply(write);
                    }
                    return Outcome.DONE;
                  }
                })
        .assertFails(
            "ofRacingCreatorsExactlyOneWins", "racingAppendsThatWereAcknowledgedAreTheLog");
  }

  /** Holds the gap open until a second writer is in it, if one comes. */
  private static void meetARival(Exchanger<Write> gap, Write write) {
    try {
      gap.exchange(write, 200, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (TimeoutException alone) {
      // The write goes on unraced.
    }
  }

  @Test
  void aStoreThatDeniesAWriteWhichItAppliedFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Outcome commit(Write write, Deadline deadline) {
                    Outcome outcome = super.commit(write, deadline);
                    if (deadline.hasPassed()) {
                      throw new StoreUnavailableException("Timed out");
                    }
                    return outcome;
                  }
                })
        .assertFails("aCommitPastItsDeadlineIsReportedTruthfully");
  }

  @Test
  void aStoreThatSwallowsAnInterruptFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Outcome commit(Write write, Deadline deadline) {
                    if (Thread.interrupted()) {
                      throw new StoreException("Interrupted");
                    }
                    return super.commit(write, deadline);
                  }
                })
        .assertFails("anInterruptIsKeptAndLeavesTheStoreUsable");
  }

  @Test
  void aStoreThatCannotTakeLargeEntriesFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  void apply(Write write) {
                    if (write instanceof Write.Replace replace
                        && replace.entry().size() > 16 << 20) {
                      throw new StoreException("Too large");
                    }
                    super.apply(write);
                  }
                })
        .assertFails("aContextAtTheSizeLimitComesBackAndCannotGrow");
  }

  @Test
  void aStoreWhoseTransactionsStopHalfWayFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
                    boolean done =
                        writes.stream()
                            .allMatch(write -> commit(write, deadline) instanceof Outcome.Done);
                    return done ? Outcome.DONE : new Outcome.Conflict(Log.absent());
                  }
                })
        .assertFails("oneWrongHeadInAnyPlaceStopsAllWrites");
  }

  @Test
  void aStoreWhoseTransactionsSkipTheirChecksFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
                    return super.commitAtomically(
                        writes.stream().filter(write -> !(write instanceof Write.Check)).toList(),
                        deadline);
                  }
                })
        .assertFails(
            "ofTwoCommitsThatCheckWhatTheOtherWritesAtMostOneWins",
            "aTransactionRunsAgainIfWhatItOnlyReadHasChanged");
  }

  @Test
  void aStoreThatShowsATransactionPieceByPieceFails() {
    Semaphore reads = new Semaphore(0);
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Log read(String id, Mark known, Deadline deadline) {
                    reads.release();
                    return super.read(id, known, deadline);
                  }

                  @Override
                  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
                    commit(writes.get(0), deadline);
                    reads.drainPermits();
                    try {
                      boolean unused = reads.tryAcquire(8, 1, TimeUnit.SECONDS);
                    } catch (InterruptedException e) {
                      throw new IllegalStateException(e);
                    }
                    return commit(writes.get(1), deadline);
                  }
                })
        .assertFails("noReaderSeesOneWriteWithoutTheOther");
  }
}
