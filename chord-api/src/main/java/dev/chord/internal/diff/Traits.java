package dev.chord.internal.diff;

import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.Node;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * What some rows of a list can be recognised by. A trait is one member of a row with its value, or
 * the whole row if that has no members. It is kept as a hash in the high half of a long, and the
 * bytes that changing it would cost in the low half.
 */
final class Traits {
  /** About the bytes of an operation without its value. */
  static final int OPERATION = 48;

  /** Of a wider row only so many members are looked at, so that its size does not matter. */
  static final int MEMBERS = 32;

  private final int[] starts;
  private long[] traits;
  private int count;

  /** Each trait's hash with its row, in order. Made on first use. */
  private long @Nullable [] index;

  Traits(int rows, IntFunction<@Nullable Object> row) {
    starts = new int[rows + 1];
    traits = new long[4 * rows];
    for (int i = 0; i < rows; i++) {
      add(row.apply(i), 0, 0);
      Arrays.sort(traits, starts[i], count);
      starts[i + 1] = count;
    }
  }

  private void add(@Nullable Object value, int place, int level) {
    Node root = Values.rootOf(value);
    boolean keyed = value instanceof ObjectValue;
    if (root != null && root.count > 0 && level < (keyed ? 2 : 1)) {
      Cursor members = new Cursor(root);
      for (int i = 0; i < Math.min(root.count, MEMBERS); i++) {
        int name = keyed ? members.key(i).hashCode() : i;
        add(members.value(i), (place + name + 1) * 0x9E3779B9, level + 1);
      }
      return;
    }
    if (count == traits.length) {
      traits = Arrays.copyOf(traits, 2 * count);
    }
    long bytes = OPERATION + Math.min(Values.size(value), 1 << 20);
    traits[count++] = (long) (place + Values.fingerprint(value)) << 32 | bytes;
  }

  private static int hash(long trait) {
    return (int) (trait >> 32);
  }

  /** Returns about the bytes of the patch that makes a row of an old one. */
  long cost(int row, Traits olds, int oldRow) {
    int old = olds.starts[oldRow];
    int oldEnd = olds.starts[oldRow + 1];
    long sum = (long) OPERATION * Math.max(0, oldEnd - old - (starts[row + 1] - starts[row]));
    for (int i = starts[row]; i < starts[row + 1]; i++) {
      while (old < oldEnd && olds.traits[old] < traits[i]) {
        old++;
      }
      if (old == oldEnd || olds.traits[old] != traits[i]) {
        sum += (int) traits[i];
      }
    }
    return sum;
  }

  /** Returns the old row that shares the most with a row, of what no other row has; or -1. */
  int likest(int row, Traits olds) {
    long[] votes = new long[starts[row + 1] - starts[row]];
    int cast = 0;
    for (int i = starts[row]; i < starts[row + 1]; i++) {
      int oldRow = olds.onlyRowWith(hash(traits[i]));
      if (oldRow >= 0 && onlyRowWith(hash(traits[i])) == row) {
        votes[cast++] = (long) oldRow << 32 | (int) traits[i];
      }
    }
    Arrays.sort(votes, 0, cast);
    int best = -1;
    long most = 0;
    long sum = 0;
    for (int i = 0; i < cast; i++) {
      sum = (i > 0 && votes[i] >> 32 == votes[i - 1] >> 32 ? sum : 0) + (int) votes[i];
      if (sum > most) {
        most = sum;
        best = (int) (votes[i] >> 32);
      }
    }
    return best;
  }

  private int onlyRowWith(int hash) {
    long[] sorted = index == null ? makeIndex() : index;
    int found = Arrays.binarySearch(sorted, (long) hash << 32);
    // Rows count from 1 in the index, so the search ends before the first with this hash.
    int at = -found - 1;
    boolean only =
        at < count && hash(sorted[at]) == hash && (at + 1 == count || hash(sorted[at + 1]) != hash);
    return only ? (int) sorted[at] - 1 : -1;
  }

  private long[] makeIndex() {
    long[] sorted = new long[count];
    for (int row = 0; row + 1 < starts.length; row++) {
      for (int i = starts[row]; i < starts[row + 1]; i++) {
        sorted[i] = (long) hash(traits[i]) << 32 | (row + 1);
      }
    }
    Arrays.sort(sorted);
    index = sorted;
    return sorted;
  }
}
