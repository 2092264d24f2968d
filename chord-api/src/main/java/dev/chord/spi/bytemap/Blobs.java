package dev.chord.spi.bytemap;

import dev.chord.api.CorruptDataException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Moves blobs to and from the map in batches, and follows the refs of a head. */
record Blobs(ByteMap map, int partBytes) {

  /** A blob is not there: it was freed after its head was read, or else it is lost. */
  static final class Missing extends Exception {
    private static final long serialVersionUID = 1L;

    final long nonce;

    Missing(Ref ref) {
      super(null, null, false, false);
      nonce = ref.nonce();
    }
  }

  /**
   * The blobs at the end of a log, oldest first.
   *
   * @param before the entry that precedes them, or null if they are the whole log's
   */
  record Tail(List<Ref> refs, @Nullable Mark before) {}

  /** Returns whether a reader who has seen {@code known} can do without this blob and all older. */
  static boolean precedes(Ref ref, @Nullable Mark known) {
    return known != null && (ref.last().sequence() < known.sequence() || ref.last().equals(known));
  }

  /** Finds the leaves and indexes that may hold {@code known} or what follows; all for null. */
  Tail tail(Head head, @Nullable Mark known, Deadline deadline) throws Missing {
    List<Ref> found = new ArrayList<>();
    Set<Long> indexes = new HashSet<>();
    Mark before = null;
    List<Ref> level = head.refs();
    int left = level.size();
    while (left > 0) {
      Ref ref = level.get(--left);
      if (precedes(ref, known)) {
        before = ref.last();
        break;
      }
      found.add(ref);
      if (ref.index()) {
        if (!indexes.add(ref.nonce())) {
          throw new CorruptDataException(head.id(), "an index of its blobs points to itself");
        }
        byte[] bytes = map.get(ref.key(head.id(), 0), deadline);
        if (bytes == null) {
          throw new Missing(ref);
        }
        level = BlobCodec.parseIndex(head.id(), ref, bytes);
        left = level.size();
      }
    }
    Collections.reverse(found);
    return new Tail(found, before);
  }

  /** Returns the entries in the leaves among these refs, fetching the parts not prefetched. */
  List<Entry> entries(String id, List<Ref> refs, Map<Key, byte[]> prefetched, Deadline deadline)
      throws Missing {
    List<Ref> leaves = refs.stream().filter(ref -> !ref.index()).toList();
    List<Entry> entries = new ArrayList<>();
    Map<Key, byte[]> fetched = prefetched;
    for (int i = 0; i < leaves.size(); i++) {
      Ref leaf = leaves.get(i);
      List<byte[]> parts = new ArrayList<>();
      for (int part = 0; part < leaf.parts(); part++) {
        Key key = leaf.key(id, part);
        if (!fetched.containsKey(key)) {
          fetched = fetch(nextKeys(id, leaves.subList(i, leaves.size()), part), deadline);
        }
        byte[] bytes = fetched.get(key);
        if (bytes == null) {
          throw new Missing(leaf);
        }
        parts.add(bytes);
      }
      BlobCodec.parseLeaf(id, leaf, parts, entries);
    }
    return entries;
  }

  /** Returns one batch of the keys of these blobs, from a part of the first on. */
  static List<Key> nextKeys(String id, List<Ref> refs, int firstPart) {
    List<Key> keys = new ArrayList<>();
    int part = firstPart;
    for (Ref ref : refs) {
      for (; part < ref.parts(); part++) {
        keys.add(ref.key(id, part));
        if (keys.size() == Chunks.SIZE) {
          return keys;
        }
      }
      part = 0;
    }
    return keys;
  }

  /** Returns the values of those keys that have one. */
  Map<Key, byte[]> fetch(List<Key> keys, Deadline deadline) {
    Map<Key, byte[]> found = new HashMap<>();
    List<byte @Nullable []> values = Chunks.map(keys, batch -> map.getEach(batch, deadline));
    for (int i = 0; i < keys.size(); i++) {
      byte[] value = values.get(i);
      if (value != null) {
        found.put(keys.get(i), value);
      }
    }
    return found;
  }

  void put(List<Map.Entry<Key, byte[]>> parts, Deadline deadline) {
    for (List<Map.Entry<Key, byte[]>> batch : Chunks.of(parts)) {
      Map<Key, byte[]> values = new LinkedHashMap<>();
      batch.forEach(part -> values.put(part.getKey(), part.getValue()));
      map.putEach(values, deadline);
    }
  }

  void remove(List<Key> keys, Deadline deadline) {
    for (List<Key> batch : Chunks.of(keys)) {
      map.removeEach(batch, deadline);
    }
  }

  /** Removes the blobs of heads that have been swapped out for good. */
  void removeLogs(List<Head> heads, Deadline deadline) throws Missing {
    List<Key> keys = new ArrayList<>();
    for (Head head : heads) {
      for (Ref ref : tail(head, null, deadline).refs()) {
        for (int part = 0; part < ref.parts(); part++) {
          keys.add(ref.key(head.id(), part));
          if (keys.size() == Chunks.SIZE) {
            remove(keys, deadline);
            keys = new ArrayList<>();
          }
        }
      }
    }
    remove(keys, deadline);
  }
}
