package dev.chord.store.hazelcast;

import com.hazelcast.map.IMap;
import com.hazelcast.query.Predicates;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.bytemap.Key;
import dev.chord.spi.bytemap.Swap;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The calls of a byte map on one namespace. Heads and blobs have an {@code IMap} each, so that
 * listeners and listings of ids meet no blobs.
 */
final class PartitionedMap {
  private final Link link;
  private final IMap<Object, Object> heads;
  private final IMap<Object, Object> blobs;
  private final Calls calls;
  private final Swaps swaps;
  private final Scans scans;
  private final Set<Hints> listening = ConcurrentHashMap.newKeySet();
  private final Set<SelectedHints> selections = ConcurrentHashMap.newKeySet();

  PartitionedMap(
      Link link,
      Calls calls,
      Merges merges,
      IMap<Object, Object> heads,
      IMap<Object, Object> blobs,
      Settings settings) {
    this.link = link;
    this.heads = heads;
    this.blobs = blobs;
    this.calls = calls;
    swaps = new Swaps(link, calls);
    scans = new Scans(link, calls, merges, settings.scanTimeout());
  }

  private byte @Nullable [] get(Key key, Deadline deadline) {
    return bytes(calls.each(List.of(Keys.of(key)), mapOf(key)::get, deadline).get(0));
  }

  List<byte @Nullable []> getEach(List<Key> keys, Deadline deadline) {
    List<byte @Nullable []> values = new ArrayList<>(keys.size());
    if (keys.size() == 1) {
      values.add(get(keys.get(0), deadline));
      return values;
    }
    Map<Object, Object> foundHeads = getAll(true, keys, deadline);
    Map<Object, Object> foundBlobs = getAll(false, keys, deadline);
    for (Key key : keys) {
      values.add(bytes((key.isHead() ? foundHeads : foundBlobs).get(Keys.of(key))));
    }
    return values;
  }

  /** Gets those of the keys that are heads, or those that are blobs. */
  private Map<Object, Object> getAll(boolean ofHeads, List<Key> keys, Deadline deadline) {
    IMap<Object, Object> map = ofHeads ? heads : blobs;
    Set<Object> wanted =
        keys.stream()
            .filter(key -> key.isHead() == ofHeads)
            .map(Keys::of)
            .collect(Collectors.toSet());
    return wanted.isEmpty() ? Map.of() : calls.each(List.of(wanted), map::getAll, deadline).get(0);
  }

  private static byte @Nullable [] bytes(@Nullable Object value) {
    return value == null || value instanceof byte[] ? (byte[]) value : Swaps.FOREIGN;
  }

  void putEach(Map<Key, byte[]> parts, Deadline deadline) {
    calls.each(
        List.copyOf(parts.entrySet()),
        part -> {
          blobs.set(Keys.of(part.getKey()), part.getValue());
          return part;
        },
        deadline);
  }

  /** Removes each blob if the condition holds when its turn comes. */
  void removeEach(List<Key> keys, BooleanSupplier condition, Deadline deadline) {
    calls.each(
        keys,
        key -> {
          if (condition.getAsBoolean()) {
            blobs.delete(Keys.of(key));
          }
          return key;
        },
        deadline);
  }

  List<Boolean> compareAndSetEach(List<Swap> batch, Deadline deadline) {
    return swaps.each(heads, batch, deadline);
  }

  Iterator<String> ids(String prefix) {
    return scans.of(
        heads,
        Keys.beginningWith(prefix),
        key -> {
          String id = Keys.id(key);
          return id != null && id.startsWith(prefix) ? id : null;
        });
  }

  Iterator<Key> blobKeys() {
    return scans.of(blobs, Predicates.alwaysTrue(), Keys::blob);
  }

  AutoCloseable listen(HintListener listener, Deadline deadline) {
    Hints hints = Hints.start(link, calls, heads, null, listener, deadline);
    listening.add(hints);
    return () -> {
      listening.remove(hints);
      hints.stop();
    };
  }

  HintSelection listenToSome(HintListener listener) {
    link.checkOpen();
    SelectedHints selection =
        new SelectedHints(
            link.workers(),
            ids ->
                Hints.start(
                    link,
                    calls,
                    heads,
                    Keys.headsOf(ids),
                    listener,
                    Deadline.after(Hints.RENEWAL_TIMEOUT)),
            listener,
            selections::remove);
    selections.add(selection);
    return selection;
  }

  void close() {
    selections.forEach(SelectedHints::close);
    listening.forEach(Hints::stop);
    listening.clear();
    link.close();
  }

  private IMap<Object, Object> mapOf(Key key) {
    return key.isHead() ? heads : blobs;
  }
}
