package dev.chord.internal.value;

import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** Collects an object's members in any order. Of equal keys, the last wins. */
public final class Members {
  private String[] keys;
  private @Nullable Object[] values;
  private int count;
  private boolean sorted = true;

  public Members(int expected) {
    keys = new String[Math.min(expected, 4096)];
    values = new Object[keys.length];
  }

  public void add(String key, @Nullable Object value) {
    if (count == keys.length) {
      keys = Arrays.copyOf(keys, 2 * count + 1);
      values = Arrays.copyOf(values, keys.length);
    }
    int at = count;
    if (count <= Node.WIDTH) {
      // Few members are kept in order as they come.
      int found = Arrays.binarySearch(keys, 0, count, key);
      if (found >= 0) {
        values[found] = value;
        return;
      }
      at = -found - 1;
      if (at < count) {
        System.arraycopy(keys, at, keys, at + 1, count - at);
        System.arraycopy(values, at, values, at + 1, count - at);
      }
    } else {
      sorted &= keys[count - 1].compareTo(key) < 0;
    }
    keys[at] = key;
    values[at] = value;
    count++;
  }

  public ObjectValue build() {
    if (!sorted) {
      sort();
    }
    return count == keys.length
        ? ObjectValue.ofSorted(keys, values)
        : ObjectValue.ofSorted(Arrays.copyOf(keys, count), Arrays.copyOf(values, count));
  }

  private void sort() {
    String[] oldKeys = keys;
    @Nullable Object[] oldValues = values;
    Integer[] order = new Integer[count];
    Arrays.setAll(order, i -> i);
    Arrays.sort(order, Comparator.comparing(i -> oldKeys[i]));
    keys = new String[count];
    values = new Object[count];
    count = 0;
    for (int from : order) {
      if (count == 0 || !keys[count - 1].equals(oldKeys[from])) {
        keys[count++] = oldKeys[from];
      }
      values[count - 1] = oldValues[from];
    }
  }
}
