package tour;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Paging;
import dev.chord.spi.bytemap.ByteMap;
import dev.chord.spi.bytemap.Key;
import dev.chord.spi.bytemap.Swap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** A third party's byte map, written from the Javadoc. */
final class HeapBytes implements ByteMap {
  private final Map<Key, byte[]> values = new HashMap<>();
  private final List<HintListener> listeners = new CopyOnWriteArrayList<>();

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.TRANSACTIONS, Capability.HINTS, Capability.UNIQUE_SCAN);
  }

  @Override
  public int maxValueBytes() {
    return 2048;
  }

  @Override
  public synchronized byte[] get(Key key, Deadline deadline) {
    return values.get(key);
  }

  @Override
  public boolean compareAndSet(Key key, byte[] expected, byte[] update, Deadline deadline) {
    return compareAndSetAtomically(List.of(new Swap(key, expected, update)), deadline);
  }

  @Override
  public synchronized boolean compareAndSetAtomically(List<Swap> swaps, Deadline deadline) {
    if (!swaps.stream().allMatch(swap -> Arrays.equals(values.get(swap.key()), swap.expected()))) {
      return false;
    }
    for (Swap swap : swaps) {
      values.compute(swap.key(), (key, old) -> swap.update());
      if (swap.key().isHead() && !swap.isCheck()) {
        listeners.forEach(listener -> listener.changed(swap.key().id()));
      }
    }
    return true;
  }

  @Override
  public Iterator<String> ids(String prefix) {
    return keys().stream()
        .filter(key -> key.isHead() && key.id().startsWith(prefix))
        .map(Key::id)
        .iterator();
  }

  @Override
  public Iterator<Key> blobKeys() {
    Iterator<Key> rest = keys().iterator();
    return Paging.of(
        () -> rest.hasNext() ? Stream.of(rest.next()).filter(key -> !key.isHead()).toList() : null);
  }

  synchronized List<Key> keys() {
    return List.copyOf(values.keySet());
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  @Override
  public void close() {}
}
