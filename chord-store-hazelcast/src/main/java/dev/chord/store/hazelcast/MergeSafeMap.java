package dev.chord.store.hazelcast;

import static java.lang.System.Logger.Level.DEBUG;
import static java.util.Objects.requireNonNull;

import com.hazelcast.cluster.Member;
import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.bytemap.ByteMap;
import dev.chord.spi.bytemap.ByteMapStore;
import dev.chord.spi.bytemap.Key;
import dev.chord.spi.bytemap.Swap;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Keeps a namespace whole while a split heals, by what {@link Merges} knows. */
final class MergeSafeMap implements ByteMap {
  private static final Duration CALL_TIMEOUT = Duration.ofMinutes(1);

  /** Chord's own cleanup runs unasked only once contexts expire, and markers must not pile up. */
  private static final Duration CLEANUP_INTERVAL = Duration.ofMinutes(10);

  private final PartitionedMap map;
  private final Link link;
  private final Merges merges;
  private final boolean isProtected;
  private final AtomicReference<Deadline> nextCleanup =
      new AtomicReference<>(Deadline.after(CLEANUP_INTERVAL));
  private volatile boolean hasLeftMarkers;

  /**
   * Wraps the map.
   *
   * @param isProtected whether it has, or may have, split-brain protection
   */
  MergeSafeMap(PartitionedMap map, Link link, Merges merges, boolean isProtected) {
    this.map = map;
    this.link = link;
    this.merges = merges;
    this.isProtected = isProtected;
  }

  Merges merges() {
    return merges;
  }

  @Override
  public byte @Nullable [] get(Key key, Deadline deadline) {
    return getEach(List.of(key), deadline).get(0);
  }

  @Override
  public List<byte @Nullable []> getEach(List<Key> keys, Deadline deadline) {
    return merges.read(
        () -> map.getEach(keys, deadline),
        values ->
            !values.contains(null)
                || IntStream.range(0, keys.size())
                    .noneMatch(i -> keys.get(i).isHead() && values.get(i) == null),
        deadline);
  }

  @Override
  public boolean compareAndSet(
      Key key, byte @Nullable [] expected, byte @Nullable [] update, Deadline deadline) {
    return compareAndSetEach(List.of(new Swap(key, expected, update)), deadline).get(0);
  }

  @Override
  public List<Boolean> compareAndSetEach(List<Swap> swaps, Deadline deadline) {
    if (merges.isMoving(deadline)) {
      // Wait for the heads: a context created now would shut out the one that is on its way.
      var unused = getEach(swaps.stream().map(Swap::key).toList(), deadline);
    }
    if (removesAny(swaps)) {
      cleanUpIfDue();
      if (needsMarkers(deadline)) {
        hasLeftMarkers = true;
        return map.compareAndSetEach(swaps.stream().map(this::marked).toList(), deadline);
      }
    }
    return map.compareAndSetEach(swaps, deadline);
  }

  private static boolean removesAny(List<Swap> swaps) {
    for (Swap swap : swaps) {
      if (swap.update() == null) {
        return true;
      }
    }
    return false;
  }

  /**
   * Under protection, deletions are to outlast a split, which may have begun unnoticed. During a
   * merge, the other side's head could come back after the blobs that it shares have been freed.
   */
  private boolean needsMarkers(Deadline deadline) {
    return isProtected || merges.settledMembers(deadline) == null;
  }

  private Swap marked(Swap swap) {
    return swap.update() != null
        ? swap
        : new Swap(swap.key(), swap.expected(), DeletionMarkers.at(merges.now()));
  }

  @Override
  public void putEach(Map<Key, byte[]> blobs, Deadline deadline) {
    map.putEach(blobs, deadline);
  }

  /** Blobs that one side has done with may be in use on the other, so a move leaves them. */
  @Override
  public void removeEach(List<Key> keys, Deadline deadline) {
    if (!merges.isMoving(deadline)) {
      map.removeEach(keys, merges.hasNotMoved(), deadline);
    }
  }

  /** Frees garbage, unless a member may be merging, and returns how much. */
  long collectGarbage() {
    Set<Member> members = merges.settledMembers(Deadline.after(CALL_TIMEOUT));
    if (members == null) {
      return 0;
    }
    hasLeftMarkers = false;
    long keepMarkersAfter = merges.now();
    if (merges.isAnyMissing(members, Deadline.after(CALL_TIMEOUT)) && isProtected) {
      keepMarkersAfter -= Roster.LONGEST_SPLIT.toMillis();
    }
    return new ByteMapStore(new CleanupView(map, merges, members, keepMarkersAfter, isProtected))
        .collectGarbage();
  }

  private void cleanUpIfDue() {
    Deadline due = requireNonNull(nextCleanup.get());
    if (hasLeftMarkers
        && due.hasPassed()
        && nextCleanup.compareAndSet(due, Deadline.after(CLEANUP_INTERVAL))) {
      link.workers()
          .launch(
              () -> {
                try {
                  collectGarbage();
                } catch (StoreException e) {
                  Link.LOG.log(DEBUG, "Left the markers of deleted contexts for later", e);
                }
              });
    }
  }

  @Override
  public Iterator<String> ids(String prefix) {
    return map.ids(prefix);
  }

  @Override
  public Iterator<Key> blobKeys() {
    return map.blobKeys();
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.HINTS, Capability.UNIQUE_SCAN);
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    return map.listen(listener, deadline);
  }

  @Override
  public HintSelection listenToSome(HintListener listener, Deadline deadline) {
    return map.listenToSome(listener);
  }

  @Override
  public void close() {
    map.close();
  }
}
