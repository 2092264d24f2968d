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
 * Frees the blobs and reservations that crashed or doubtful commits left.
 *
 * <p>A commit stores its blobs after its basis, the head that it will swap out, and names them
 * after it. A basis that has been swapped out never comes back. So take a blob that was listed, and
 * a head that was read after that and does not point to it. If the head is not the blob's basis, no
 * commit can ever use the blob. If it is, a commit may be under way: the collector renews the head,
 * which makes that commit's swap fail and start afresh, and only then frees the blob. No clock is
 * involved, except in the wait that usually lets such a commit finish first.
 */
final class Collector {
  private static final System.Logger LOG = System.getLogger(ByteMapStore.class.getName());
  private static final Duration CALL_TIMEOUT = Duration.ofMinutes(1);
  private static final long COURTESY_NANOS = Duration.ofMillis(500).toNanos();
  private static final int PAGE = 10_000;

  private final ByteMap map;
  private final Heads heads;
  private final Blobs blobs;

  /** A head that a commit under way may expect, with the blobs that it may need. */
  private record Suspect(Head head, List<Key> keys) {}

  Collector(ByteMap map, Heads heads, Blobs blobs) {
    this.map = map;
    this.heads = heads;
    this.blobs = blobs;
  }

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
      for (Key key : new HashSet<>(Batches.take(keys, PAGE))) {
        if (Ref.isPart(key)) {
          byId.computeIfAbsent(key.id(), id -> new ArrayList<>()).add(key);
        }
      }
      List<Suspect> suspects = new ArrayList<>();
      for (List<String> ids : Batches.of(List.copyOf(byId.keySet()))) {
        List<Key> garbage = new ArrayList<>();
        for (Head head : readable(ids)) {
          List<Key> unused = unused(head, byId.getOrDefault(head.id(), List.of()));
          if (!head.isAbsent() && unused.stream().anyMatch(k -> Ref.basisOf(k) == head.basis())) {
            suspects.add(new Suspect(head, unused));
          } else {
            garbage.addAll(unused);
          }
        }
        blobs.remove(garbage, deadline());
        freed += garbage.size();
      }
      freed += fence(suspects);
    }
    return freed;
  }

  private long collectReservations() {
    long freed = 0;
    List<Suspect> suspects = new ArrayList<>();
    Iterator<String> ids = map.ids("");
    while (ids.hasNext() && !interrupted()) {
      for (Head head : readable(Batches.take(ids, Batches.SIZE))) {
        if (head.isReservation()) {
          suspects.add(new Suspect(head, List.of()));
        }
      }
      if (suspects.size() >= PAGE) {
        freed += fence(suspects);
        suspects.clear();
      }
    }
    return freed + fence(suspects);
  }

  /** Sees to it that each suspect's head is gone, and frees what its successor does not use. */
  private long fence(List<Suspect> suspects) {
    long freed = 0;
    for (Head head : stillStored(suspects.stream().map(Suspect::head).toList())) {
      if (interrupted()) {
        return freed;
      }
      Head next = head.isReservation() ? Head.absent(head.id()) : head.renewed(heads.nonce());
      if (map.compareAndSet(Key.head(head.id()), head.bytes(), next.bytes(), deadline())
          && next.isAbsent()) {
        freed++;
      }
    }
    for (Suspect suspect : suspects) {
      if (suspect.keys().isEmpty()) {
        continue;
      }
      for (Head now : readable(List.of(suspect.head().id()))) {
        if (!now.hasBytes(suspect.head().bytes())) {
          List<Key> garbage = unused(now, suspect.keys());
          blobs.remove(garbage, deadline());
          freed += garbage.size();
        }
      }
    }
    return freed;
  }

  /** Gives commits under way a moment to finish, and returns the heads that have not moved. */
  private List<Head> stillStored(List<Head> watched) {
    List<Head> left = watched;
    for (long pause = COURTESY_NANOS >> 9; !left.isEmpty() && pause < COURTESY_NANOS; pause *= 2) {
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
    } catch (Blobs.Gone replacedMeanwhile) {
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
