package dev.chord.spi.bytemap;

import static java.lang.System.Logger.Level.WARNING;

import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * Frees the blobs and reservations left by commits that crashed or never got an answer.
 *
 * <p>A commit names its blobs after its basis, the stored head that it will replace. A replaced
 * basis never comes back. Suppose a head, read after a blob was listed, does not point to the blob.
 * If that head is not the blob's basis, no commit can ever use the blob. If it is, a commit may be
 * under way: the collector changes the head's nonce, which makes that commit start again, and only
 * then frees the blob. The wait before that only saves work; safety depends on no clock.
 */
record GarbageCollector(ByteMap map, HeadCache heads, Blobs blobs) {
  private static final System.Logger LOG = System.getLogger(ByteMapStore.class.getName());
  private static final Duration CALL_TIMEOUT = Duration.ofMinutes(1);
  private static final long GRACE_NANOS = Duration.ofMillis(500).toNanos();
  private static final int PAGE = 10_000;

  /** A head that a commit under way may expect, with the blobs that it may need. */
  private record InProgress(Head head, List<Key> keys) {}

  long collect() {
    try {
      return collectBlobs() + collectReservations();
    } catch (OutcomeUnknownException e) {
      throw new StoreUnavailableException("The store did not confirm a step of the cleanup", e);
    }
  }

  private long collectBlobs() {
    long freed = 0;
    Iterator<Key> keys = map.blobKeys();
    while (keys.hasNext() && !interrupted()) {
      Map<String, List<Key>> byId = new LinkedHashMap<>();
      for (Key key : new HashSet<>(Chunks.take(keys, PAGE))) {
        if (Ref.isPart(key)) {
          byId.computeIfAbsent(key.id(), id -> new ArrayList<>()).add(key);
        }
      }
      List<InProgress> pending = new ArrayList<>();
      for (List<String> ids : Chunks.of(List.copyOf(byId.keySet()))) {
        List<Key> garbage = new ArrayList<>();
        for (Head head : readable(ids)) {
          List<Key> unused = unused(head, byId.getOrDefault(head.id(), List.of()));
          if (!head.isAbsent() && unused.stream().anyMatch(k -> Ref.basisOf(k) == head.basis())) {
            pending.add(new InProgress(head, unused));
          } else {
            garbage.addAll(unused);
          }
        }
        blobs.remove(garbage, deadline());
        freed += garbage.size();
      }
      freed += cancelAndFree(pending);
    }
    return freed;
  }

  private long collectReservations() {
    long freed = 0;
    List<InProgress> pending = new ArrayList<>();
    Iterator<String> ids = map.ids("");
    while (ids.hasNext() && !interrupted()) {
      for (Head head : readable(Chunks.take(ids, Chunks.SIZE))) {
        if (head.isReservation()) {
          pending.add(new InProgress(head, List.of()));
        }
      }
      if (pending.size() >= PAGE) {
        freed += cancelAndFree(pending);
        pending.clear();
      }
    }
    return freed + cancelAndFree(pending);
  }

  /** Makes each pending commit finish or fail, and then frees the blobs that no head uses. */
  private long cancelAndFree(List<InProgress> pending) {
    long freed = 0;
    for (Head head : awaitUnmoved(pending.stream().map(InProgress::head).toList())) {
      if (interrupted()) {
        return freed;
      }
      Head next = head.isReservation() ? Head.absent(head.id()) : head.renewed(heads.nonce());
      if (map.compareAndSet(Key.head(head.id()), head.bytes(), next.bytes(), deadline())
          && next.isAbsent()) {
        freed++;
      }
    }
    for (InProgress commit : pending) {
      if (commit.keys().isEmpty()) {
        continue;
      }
      for (Head now : readable(List.of(commit.head().id()))) {
        if (!now.hasBytes(commit.head().bytes())) {
          List<Key> garbage = unused(now, commit.keys());
          blobs.remove(garbage, deadline());
          freed += garbage.size();
        }
      }
    }
    return freed;
  }

  /** Gives commits under way a moment to finish, and returns the heads that have not moved. */
  private List<Head> awaitUnmoved(List<Head> watched) {
    List<Head> left = watched;
    for (long pause = GRACE_NANOS >> 9; !left.isEmpty() && pause < GRACE_NANOS; pause *= 2) {
      LockSupport.parkNanos(pause);
      var stored = heads.fetchBytes(left.stream().map(Head::id).toList(), deadline());
      List<Head> unmoved = new ArrayList<>();
      for (int i = 0; i < left.size(); i++) {
        if (left.get(i).hasBytes(stored.get(i))) {
          unmoved.add(left.get(i));
        }
      }
      left = unmoved;
    }
    return left;
  }

  /** Fetches heads and leaves out the damaged, whose blobs must stay for a repair. */
  private List<Head> readable(List<String> ids) {
    var stored = heads.fetchBytes(ids, deadline());
    List<Head> found = new ArrayList<>();
    for (int i = 0; i < ids.size(); i++) {
      try {
        found.add(Head.parse(ids.get(i), stored.get(i)));
      } catch (CorruptDataException e) {
        LOG.log(WARNING, "Cleanup left a context as it is. {0}", e.getMessage());
      }
    }
    return found;
  }

  /** Returns those of the keys that the head is known not to point to. */
  private List<Key> unused(Head head, List<Key> keys) {
    Set<String> used = new HashSet<>();
    try {
      blobs.tail(head, null, deadline()).refs().forEach(ref -> used.add(ref.name()));
    } catch (Blobs.Missing replacedMeanwhile) {
      return List.of();
    } catch (CorruptDataException e) {
      LOG.log(WARNING, "Cleanup left a context as it is. {0}", e.getMessage());
      return List.of();
    }
    return keys.stream().filter(key -> !used.contains(Ref.nameOf(key))).toList();
  }

  private static Deadline deadline() {
    return Deadline.after(CALL_TIMEOUT);
  }

  private static boolean interrupted() {
    return Thread.currentThread().isInterrupted();
  }
}
