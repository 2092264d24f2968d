package dev.chord.tck;

import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The kit asks for no more than the contract: four methods, each as lazy as it may be. */
class MinimalStoreTest extends StoreContract {
  private final Map<String, HeapStore.Server> servers = new HashMap<>();

  @Override
  protected Store open(String namespace) {
    return new MinimalStore(
        new HeapStore(servers.computeIfAbsent(namespace, unused -> new HeapStore.Server(null))));
  }

  @Test
  void whatTheStoreLacksShowsAsSkipped() {
    new KitRun(server -> new MinimalStore(new HeapStore(server)))
        .withoutBreaker()
        .assertSkips(
            "aCommitThatTimesOutIsReportedTruthfully",
            "everyKindOfCommitIsHinted",
            "oneWrongHeadInAnyPlaceStopsAllWrites",
            "concurrentTransfersKeepTheTotalBesideOrdinaryWrites",
            "aScanThatIsDeclaredUniqueRepeatsNoId",
            "aStoreThatKeepsObjectsReturnsTheVeryEntry",
            "aPurgeRemovesOneLogWhateverItsHead");
  }

  /** It always answers with the whole log, and its scans give each id twice. */
  private record MinimalStore(HeapStore heap) implements Store {
    @Override
    public Log read(String id, Mark known, Deadline deadline) {
      return heap.read(id, null, deadline);
    }

    @Override
    public Outcome commit(Write write, Deadline deadline) {
      return heap.commit(write, deadline) instanceof Outcome.Done
          ? Outcome.DONE
          : new Outcome.Conflict(read(write.id(), null, deadline));
    }

    @Override
    public Iterator<String> scan(String prefix) {
      List<String> ids = heap.ids(prefix);
      return Stream.concat(ids.stream(), ids.stream()).iterator();
    }

    @Override
    public void close() {
      heap.close();
    }
  }
}
