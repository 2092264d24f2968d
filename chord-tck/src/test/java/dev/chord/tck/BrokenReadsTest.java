package dev.chord.tck;

import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.HintListener;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Query;
import dev.chord.spi.Write;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The kit fails a store that reads, lists, hints or keeps wrongly. */
class BrokenReadsTest {
  @Test
  void aStoreThatReturnsAStaleHeadFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Log read(String id, Mark known, Deadline deadline) {
                    List<Entry> entries = super.read(id, known, deadline).entries();
                    return known != null && entries.size() == 1 && log(id).size() > 1
                        ? Log.unchanged()
                        : super.read(id, known, deadline);
                  }
                })
        .assertFails(
            "aReadShowsTheCommitBeforeItWhereverThatWasMade",
            "nearReadsSpareTheStoreUntilTheyAreTooStale");
  }

  @Test
  void aStoreThatCachesOnlyItsOwnCommitsFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  private final Map<Query, Log> cache = new ConcurrentHashMap<>();

                  @Override
                  public Log read(String id, Mark known, Deadline deadline) {
                    return cache.computeIfAbsent(
                        new Query(id, known), unused -> super.read(id, known, deadline));
                  }

                  @Override
                  public Outcome commit(Write write, Deadline deadline) {
                    cache.clear();
                    return super.commit(write, deadline);
                  }
                })
        .assertFails(
            "aReadShowsTheCommitBeforeItWhereverThatWasMade",
            "theAnswerDependsOnWhatTheClientHolds");
  }

  @Test
  void aStoreThatLeavesADeltaOutOfItsAnswerFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Log read(String id, Mark known, Deadline deadline) {
                    Log log = super.read(id, known, deadline);
                    List<Entry> entries = new ArrayList<>(log.entries());
                    return entries.size() > 2 && entries.remove(1) != null ? Log.of(entries) : log;
                  }
                })
        .assertFails(
            "aReadBringsAllThatFollowsTheKnownMark",
            "aMergedDeltaIsTheDifferenceFromTheClientsState");
  }

  @Test
  void aStoreThatTrimsLongLogsFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Log read(String id, Mark known, Deadline deadline) {
                    Log log = super.read(id, known, deadline);
                    return log.entries().size() > 1024
                        ? Log.of(log.entries().subList(0, 1024))
                        : log;
                  }
                })
        .assertFails("aLongLogIsKeptWholeAndInOrder");
  }

  @Test
  void aStoreThatAnswersABatchOutOfOrderFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public List<Log> readEach(List<Query> queries, Deadline deadline) {
                    return super.readEach(
                        queries.stream().sorted(Comparator.comparing(Query::id)).toList(),
                        deadline);
                  }
                })
        .assertFails(
            "readsAreAnsweredInTheOrderOfTheirQueries",
            "manyContextsAreSetReadAndDeletedAcrossPages");
  }

  @Test
  void aStoreThatConfusesIdsFails() {
    List<UnaryOperator<String>> confusions =
        List.of(
            id -> id.toLowerCase(Locale.ROOT),
            String::stripTrailing,
            id -> id.replace("\0", ""),
            id -> id.replaceAll("[^\\x00-\\x{ffff}]", "?"),
            id -> Normalizer.normalize(id, Normalizer.Form.NFC),
            id -> id.substring(0, Math.min(id.length(), 1000)));
    for (UnaryOperator<String> confusion : confusions) {
      new KitRun(
              server ->
                  new HeapStore(server) {
                    @Override
                    String key(String id) {
                      return confusion.apply(id);
                    }
                  })
          .assertFails("oddIdsEachHaveALogOfTheirOwn");
    }
  }

  @Test
  void aStoreThatTakesAPrefixForAPatternFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Iterator<String> scan(String prefix) {
                    return super.scan(prefix.replace("*", ""));
                  }
                })
        .assertFails("aPrefixIsPlainText", "selectionsCountAndDeleteByPrefixAndPredicate");
  }

  @Test
  void aStoreThatScansByOffsetFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Iterator<String> scan(String prefix) {
                    return Stream.iterate(
                            0, offset -> offset < ids(prefix).size(), offset -> offset + 1)
                        .map(offset -> ids(prefix).get(offset))
                        .iterator();
                  }
                })
        .assertFails("aScanThatIsDeclaredUniqueRepeatsNoId", "aScanMissesNoIdWhileOthersComeAndGo");
  }

  @Test
  void aStoreThatScansOnlyItsFirstPageFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public Iterator<String> scan(String prefix) {
                    return ids(prefix).stream().limit(1000).iterator();
                  }
                })
        .assertFails("aScanGetsThroughManyPagesOfIdsThatDifferOnlyAtTheEnd");
  }

  @Test
  void aStoreThatGivesNoHintOfADeleteFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  void hint(Write write) {
                    if (!(write instanceof Write.Delete)) {
                      super.hint(write);
                    }
                  }
                })
        .impatiently()
        .assertFails("everyKindOfCommitIsHinted");
  }

  @Test
  void aStoreThatCannotStopItsHintsFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public AutoCloseable listen(HintListener listener, Deadline deadline) {
                    server.listeners.add(listener);
                    return () -> {};
                  }
                })
        .assertFails("closingOneRegistrationStopsItAlone");
  }

  @Test
  void aStoreThatIgnoresItsNamespaceFails() {
    HeapStore.Server shared = new HeapStore.Server(null);
    new KitRun(server -> new HeapStore(shared))
        .assertFails("namespacesAreApartEvenIfOneBeginsTheOther");
  }

  @Test
  void aStoreThatForgetsOnCloseFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public void close() {
                    server.logs.clear();
                  }
                })
        .assertFails(
            "logsAndDeletesSurviveReopening",
            "contextsHistoryAndExpirySurviveReopening",
            "closingOneStoreOfANamespaceLeavesTheOtherWorking");
  }

  @Test
  void aStoreThatCollectsWhatIsInUseFails() {
    new KitRun(
            server ->
                new HeapStore(server) {
                  @Override
                  public long collectGarbage() {
                    return server.logs.values().removeIf(log -> log.get(0).length > 100_000)
                        ? 1
                        : 0;
                  }
                })
        .assertFails("collectingGarbageKeepsEveryLog");
  }
}
