package dev.chord.spi.bytemap;

import static java.lang.System.Logger.Level.DEBUG;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Stores the blobs of changes before their swap, and frees what is left over after it. */
final class Staging {
  private static final System.Logger LOG = System.getLogger(ByteMapStore.class.getName());

  private final ByteMap map;
  private final Heads heads;
  private final Blobs blobs;

  Staging(ByteMap map, Heads heads, Blobs blobs) {
    this.map = map;
    this.heads = heads;
    this.blobs = blobs;
  }

  /** Gets changes ready to swap, and returns them, less those whose basis proved to be stale. */
  List<Change> prepare(List<Change> changes, Deadline deadline) {
    try {
      List<Change> ready = reserve(changes, deadline);
      List<Map.Entry<Key, byte[]>> parts = new ArrayList<>();
      for (Change change : ready) {
        change.plan(heads, blobs.partBytes());
        parts.addAll(change.parts());
      }
      blobs.put(parts, deadline);
      return ready;
    } catch (OutcomeUnknownException e) {
      abandon(changes, deadline);
      // Whatever became of that call, no log has changed.
      throw new StoreUnavailableException(
          "The store did not confirm the first step of a write, which was not applied", e);
    } catch (RuntimeException e) {
      abandon(changes, deadline);
      throw e;
    }
  }

  private List<Change> reserve(List<Change> changes, Deadline deadline) {
    List<Change> ready = new ArrayList<>(changes.size());
    List<Change> waiting = new ArrayList<>();
    for (Change change : changes) {
      (change.needsReservation() ? waiting : ready).add(change);
    }
    for (List<Change> batch : Batches.of(waiting)) {
      List<Head> renewed = new ArrayList<>();
      List<Swap> swaps = new ArrayList<>();
      for (Change change : batch) {
        Head head = change.basis().renewed(heads.nonce());
        renewed.add(head);
        swaps.add(change.basis().swapFor(head));
      }
      List<Boolean> swapped = map.compareAndSetEach(swaps, deadline);
      for (int i = 0; i < batch.size(); i++) {
        if (swapped.get(i)) {
          batch.get(i).reserved(renewed.get(i));
          ready.add(batch.get(i));
        }
      }
    }
    return ready;
  }

  /** Frees the logs that these changes, which were applied, have replaced or deleted. */
  void finish(List<Change> changes, Deadline deadline) {
    List<Head> dropped = new ArrayList<>();
    for (Change change : changes) {
      heads.remember(change.next());
      if (change.dropsBlobs()) {
        dropped.add(change.basis());
      }
    }
    try {
      blobs.removeLogs(dropped, deadline);
    } catch (Blobs.Gone | RuntimeException e) {
      LOG.log(DEBUG, "Left the blobs of a replaced log to the next cleanup", e);
    }
  }

  /** Frees the blobs of a head that was purged, if it can still tell which they are. */
  void dropDamaged(String id, byte[] head, Deadline deadline) {
    try {
      blobs.removeLogs(List.of(Head.parse(id, head)), deadline);
    } catch (Blobs.Gone | RuntimeException e) {
      LOG.log(DEBUG, "Left the blobs of a damaged log to the next cleanup", e);
    }
  }

  /** Frees what these changes stored. No head may point to it, now or later. */
  void abandon(List<Change> changes, Deadline deadline) {
    List<Key> keys = new ArrayList<>();
    List<Swap> releases = new ArrayList<>();
    for (Change change : changes) {
      change.parts().forEach(part -> keys.add(part.getKey()));
      if (change.holdsReservation()) {
        releases.add(change.basis().swapFor(Head.absent(change.basis().id())));
      }
    }
    try {
      blobs.remove(keys, deadline);
      for (List<Swap> batch : Batches.of(releases)) {
        map.compareAndSetEach(batch, deadline);
      }
    } catch (RuntimeException e) {
      LOG.log(DEBUG, "Left the blobs of a failed write to the next cleanup", e);
    }
  }
}
