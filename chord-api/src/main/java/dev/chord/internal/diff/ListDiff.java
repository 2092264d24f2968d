package dev.chord.internal.diff;

import dev.chord.api.Pointer;
import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Node;
import dev.chord.internal.value.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Diffs two lists by element: trims what they begin and end with, then finds a shortest edit script
 * for the middle (Myers, 1986). Past a work limit it replaces the list. Work is counted in
 * elements, never in time or shared chunks, so that equal lists always give equal changes.
 */
final class ListDiff {
  private static final long BASE_WORK = 1 << 20;

  private static final String[] SMALL_INDEXES =
      IntStream.range(0, 256).mapToObj(Integer::toString).toArray(String[]::new);

  private final Diff diff;
  private final Pointer at;
  private final ListValue before;
  private final ListValue after;
  private final Cursor a;
  private final Cursor b;

  /** Equal elements: {@code length} of them, from these indexes. */
  private record Run(int before, int after, int length) {}

  ListDiff(Diff diff, Pointer at, ListValue before, ListValue after) {
    this.diff = diff;
    this.at = at;
    this.before = before;
    this.after = after;
    this.a = new Cursor(before.root);
    this.b = new Cursor(after.root);
  }

  void run() {
    int shorter = Math.min(before.size(), after.size());
    int start = sharedEdge(before.root, after.root, true);
    start += equalAhead(start, start, shorter - start);
    int tail = 0;
    if (start < shorter) {
      tail = Math.min(sharedEdge(before.root, after.root, false), shorter - start);
      while (start + tail < shorter
          && diff.same(a.value(before.size() - tail - 1), b.value(after.size() - tail - 1))) {
        tail++;
      }
    }
    int olds = before.size() - tail - start;
    int news = after.size() - tail - start;
    if (olds == 0 || news == 0 || olds + news == 2 || haveNothingInCommon(start, olds, news)) {
      gap(start, olds, start, news);
    } else if (!search(start, olds, news)) {
      diff.modified(at, before, after);
    }
  }

  /** Counts the elements at the front, or back, that are known equal from identity alone. */
  private static int sharedEdge(Node a, Node b, boolean front) {
    int shared = 0;
    while (a.height != b.height) {
      if (a.height > b.height) {
        a = a.child(front ? 0 : a.slots.length - 1);
      } else {
        b = b.child(front ? 0 : b.slots.length - 1);
      }
    }
    int width = Math.min(a.slots.length, b.slots.length);
    for (int n = 0; n < width; n++) {
      int i = front ? n : a.slots.length - 1 - n;
      int j = front ? n : b.slots.length - 1 - n;
      if (a.slots[i] != b.slots[j]) {
        return a.height == 0 ? shared : shared + sharedEdge(a.child(i), b.child(j), front);
      }
      shared += a.height == 0 ? 1 : a.child(i).count;
    }
    return shared;
  }

  private int equalAhead(int i, int j, int most) {
    int length = 0;
    while (length < most) {
      int shared = a.sharedAhead(i + length, b, j + length);
      if (shared == 0 && !diff.same(a.value(i + length), b.value(j + length))) {
        break;
      }
      length += Math.max(shared, 1);
    }
    return Math.min(length, most);
  }

  /** Spares the search its worst case on short lists, where it would find the same. */
  private boolean haveNothingInCommon(int start, int olds, int news) {
    if (olds > 64 || news > 64 || before.root.size + after.root.size > 32_768) {
      return false;
    }
    int[] prints = new int[olds];
    for (int i = 0; i < olds; i++) {
      prints[i] = Values.fingerprint(a.value(start + i));
    }
    for (int j = 0; j < news; j++) {
      int print = Values.fingerprint(b.value(start + j));
      for (int other : prints) {
        if (other == print) {
          return false;
        }
      }
    }
    return true;
  }

  /**
   * Round {@code d} holds, for each diagonal {@code k = 2 * slot - d}, how far into the old middle
   * {@code d} removals and insertions can get; or -1.
   */
  private boolean search(int start, int olds, int news) {
    long elements = (long) before.size() + after.size();
    long cost = 1 + (before.root.size + after.root.size) / elements / 256;
    long work = BASE_WORK / cost + 4 * elements;
    List<int[]> rounds = new ArrayList<>();
    for (int d = 0; d <= 2048; d++) {
      int[] reach = new int[d + 1];
      for (int slot = 0; slot <= d; slot++) {
        int x = d == 0 ? 0 : entry(rounds.get(d - 1), slot, olds, news);
        if (x >= 0) {
          int y = x - (2 * slot - d);
          int length = equalAhead(start + x, start + y, Math.min(olds - x, news - y));
          x += length;
          work -= 1 + length;
          if (x == olds && y + length == news) {
            reach[slot] = x;
            rounds.add(reach);
            emit(rounds, slot, start, olds, news);
            return true;
          } else if (work < 0) {
            return false;
          }
        }
        reach[slot] = x;
      }
      rounds.add(reach);
    }
    return false;
  }

  private static int byRemoval(int[] last, int slot, int olds) {
    return slot > 0 && last[slot - 1] >= 0 && last[slot - 1] < olds ? last[slot - 1] + 1 : -1;
  }

  private static int byInsertion(int[] last, int slot, int news) {
    int diagonal = 2 * slot - last.length;
    return slot < last.length && last[slot] - diagonal <= news ? last[slot] : -1;
  }

  private static int entry(int[] last, int slot, int olds, int news) {
    return Math.max(byRemoval(last, slot, olds), byInsertion(last, slot, news));
  }

  private void emit(List<int[]> rounds, int slot, int start, int olds, int news) {
    Deque<Run> runs = new ArrayDeque<>();
    runs.push(new Run(start + olds, start + news, 0));
    for (int d = rounds.size() - 1; d > 0; d--) {
      int[] last = rounds.get(d - 1);
      int x = entry(last, slot, olds, news);
      int length = rounds.get(d)[slot] - x;
      if (length > 0) {
        runs.push(new Run(start + x, start + x - (2 * slot - d), length));
      }
      slot -= x == byRemoval(last, slot, olds) ? 1 : 0;
    }
    int i = start;
    int j = start;
    for (Run run : runs) {
      gap(i, run.before() - i, j, run.after() - j);
      i = run.before() + run.length();
      j = run.after() + run.length();
    }
  }

  private static String segment(int index) {
    return index < SMALL_INDEXES.length ? SMALL_INDEXES[index] : Integer.toString(index);
  }

  /** Turns old elements into new ones, pairing as many as it can. All before {@code j} is done. */
  private void gap(int i, int olds, int j, int news) {
    int paired = Math.min(olds, news);
    for (int n = 0; n < paired; n++) {
      diff.values(at, segment(j + n), a.value(i + n), b.value(j + n));
    }
    for (int n = paired; n < olds; n++) {
      diff.removed(at, segment(j + paired), a.value(i + n));
    }
    for (int n = paired; n < news; n++) {
      diff.added(at, segment(j + n), b.value(j + n));
    }
  }
}
