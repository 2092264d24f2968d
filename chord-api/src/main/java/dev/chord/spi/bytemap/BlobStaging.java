package dev.chord.spi.bytemap;

import static java.lang.System.Logger.Level.DEBUG;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Stores the blobs of write attempts before their swap, and frees what is left over after it. */
record BlobStaging(ByteMap map, HeadCache heads, Blobs blobs) {
  private static final System.Logger LOG = System.getLogger(ByteMapStore.class.getName());

  /** Gets attempts ready to swap, and returns them, less those whose basis proved to be stale. */
  List<WriteAttempt> prepare(List<WriteAttempt> attempts, Deadline deadline) {
    try {
      List<WriteAttempt> ready = reserve(attempts, deadline);
      List<Map.Entry<Key, byte[]>> parts = new ArrayList<>();
      for (WriteAttempt attempt : ready) {
        attempt.plan(heads, blobs.partBytes());
        parts.addAll(attempt.parts());
      }
      blobs.put(parts, deadline);
      return ready;
    } catch (OutcomeUnknownException e) {
      abandon(attempts, deadline);
      // Whatever became of that call, no log has changed.
      throw new StoreUnavailableException(
          "The store did not confirm the first step of a write, which was not applied", e);
    } catch (RuntimeException e) {
      abandon(attempts, deadline);
      throw e;
    }
  }

  private List<WriteAttempt> reserve(List<WriteAttempt> attempts, Deadline deadline) {
    List<WriteAttempt> ready = new ArrayList<>(attempts.size());
    List<WriteAttempt> waiting = new ArrayList<>();
    for (WriteAttempt attempt : attempts) {
      (attempt.needsReservation() ? waiting : ready).add(attempt);
    }
    for (List<WriteAttempt> batch : Chunks.of(waiting)) {
      List<Head> renewed = new ArrayList<>();
      List<Swap> swaps = new ArrayList<>();
      for (WriteAttempt attempt : batch) {
        Head head = attempt.basis().renewed(heads.nonce());
        renewed.add(head);
        swaps.add(attempt.basis().swapFor(head));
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

  /** Frees the logs that these attempts, which were applied, have replaced or deleted. */
  void finish(List<WriteAttempt> attempts, Deadline deadline) {
    List<Head> dropped = new ArrayList<>();
    for (WriteAttempt attempt : attempts) {
      heads.remember(attempt.next());
      if (attempt.dropsBlobs()) {
        dropped.add(attempt.basis());
      }
    }
    try {
      blobs.removeLogs(dropped, deadline);
    } catch (Blobs.Missing | RuntimeException e) {
      LOG.log(DEBUG, "Left the blobs of a replaced log to the next cleanup", e);
    }
  }

  /** Frees the blobs of a head that was purged, if it can still tell which they are. */
  void freePurged(String id, byte[] head, Deadline deadline) {
    try {
      blobs.removeLogs(List.of(Head.parse(id, head)), deadline);
    } catch (Blobs.Missing | RuntimeException e) {
      LOG.log(DEBUG, "Left the blobs of a damaged log to the next cleanup", e);
    }
  }

  /** Frees what these attempts stored. No head may point to it, now or later. */
  void abandon(List<WriteAttempt> attempts, Deadline deadline) {
    List<Key> keys = new ArrayList<>();
    List<Swap> releases = new ArrayList<>();
    for (WriteAttempt attempt : attempts) {
      attempt.parts().forEach(part -> keys.add(part.getKey()));
      if (attempt.holdsReservation()) {
        releases.add(attempt.basis().swapFor(Head.absent(attempt.basis().id())));
      }
    }
    try {
      blobs.remove(keys, deadline);
      for (List<Swap> batch : Chunks.of(releases)) {
        map.compareAndSetEach(batch, deadline);
      }
    } catch (RuntimeException e) {
      LOG.log(DEBUG, "Left the blobs of a failed write to the next cleanup", e);
    }
  }
}
