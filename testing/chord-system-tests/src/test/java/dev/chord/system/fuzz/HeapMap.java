package dev.chord.system.fuzz;

import dev.chord.spi.Deadline;
import dev.chord.spi.bytemap.ByteMap;
import dev.chord.spi.bytemap.Key;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;

/** The least that a byte map can be. For one thread. */
class HeapMap implements ByteMap {
  final Map<Key, byte[]> values = new HashMap<>();

  @Override
  public byte[] get(Key key, Deadline deadline) {
    return values.get(key);
  }

  @Override
  public boolean compareAndSet(Key key, byte[] expected, byte[] update, Deadline deadline) {
    boolean matches = Arrays.equals(values.get(key), expected);
    if (matches) {
      values.compute(key, (unused, old) -> update);
    }
    return matches;
  }

  @Override
  public Iterator<String> ids(String prefix) {
    return values.keySet().stream()
        .filter(key -> key.isHead() && key.id().startsWith(prefix))
        .map(Key::id)
        .toList()
        .iterator();
  }

  @Override
  public Iterator<Key> blobKeys() {
    return values.keySet().stream().filter(key -> !key.isHead()).toList().iterator();
  }

  @Override
  public int maxValueBytes() {
    return 2048;
  }

  @Override
  public void close() {}
}
