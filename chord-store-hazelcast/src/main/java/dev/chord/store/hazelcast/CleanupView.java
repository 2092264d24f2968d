package dev.chord.store.hazelcast;

import com.hazelcast.cluster.Member;
import dev.chord.spi.Deadline;
import dev.chord.spi.bytemap.ByteMap;
import dev.chord.spi.bytemap.Key;
import dev.chord.spi.bytemap.Swap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A namespace as one run of garbage collection sees it. The run fails rather than change anything
 * once the members are not those that it began with, as what it has read may be half of a merge.
 *
 * @param members the cluster's members, all settled, when the run began
 * @param keepMarkersAfter markers of later deletions read as absent, so the run leaves them
 * @param isProtected whether a reservation that is freed must leave a marker, as it may hide one
 */
record CleanupView(
    PartitionedMap map,
    Merges merges,
    Set<Member> members,
    long keepMarkersAfter,
    boolean isProtected)
    implements ByteMap {

  @Override
  public byte @Nullable [] get(Key key, Deadline deadline) {
    return getEach(List.of(key), deadline).get(0);
  }

  @Override
  public List<byte @Nullable []> getEach(List<Key> keys, Deadline deadline) {
    List<byte @Nullable []> values = new ArrayList<>(keys.size());
    for (byte[] value : map.getEach(keys, deadline)) {
      boolean kept =
          keys.get(values.size()).isHead() && DeletionMarkers.timeOf(value) > keepMarkersAfter;
      values.add(kept ? null : value);
    }
    return values;
  }

  @Override
  public boolean compareAndSet(
      Key key, byte @Nullable [] expected, byte @Nullable [] update, Deadline deadline) {
    checkSameMembers(deadline);
    boolean marks = isProtected && update == null && DeletionMarkers.timeOf(expected) == 0;
    Swap swap = new Swap(key, expected, marks ? DeletionMarkers.at(merges.now()) : update);
    return map.compareAndSetEach(List.of(swap), deadline).get(0);
  }

  @Override
  public void removeEach(List<Key> keys, Deadline deadline) {
    var hasNotMoved = merges.hasNotMoved();
    checkSameMembers(deadline);
    map.removeEach(keys, hasNotMoved, deadline);
  }

  private void checkSameMembers(Deadline deadline) {
    if (!members.equals(merges.settledMembers(deadline))) {
      throw Merges.unavailable(null);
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
  public void close() {}
}
