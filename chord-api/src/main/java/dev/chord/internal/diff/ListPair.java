package dev.chord.internal.diff;

import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Node;
import org.jspecify.annotations.Nullable;

/**
 * Reads and compares the elements of an old and a new list. Shared chunks are skipped here and
 * nowhere else, so no answer of the list diff can depend on them.
 */
final class ListPair {
  final ListValue before;
  final ListValue after;
  private final Diff diff;
  private final Cursor olds;
  private final Cursor news;

  ListPair(Diff diff, ListValue before, ListValue after) {
    this.diff = diff;
    this.before = before;
    this.after = after;
    this.olds = new Cursor(before.root);
    this.news = new Cursor(after.root);
  }

  @Nullable Object oldAt(int index) {
    return olds.value(index);
  }

  @Nullable Object newAt(int index) {
    return news.value(index);
  }

  /** Returns what is left of the lists without the equal elements at both ends. */
  Gap middle() {
    int shorter = Math.min(before.size(), after.size());
    int start = sharedEdge(before.root, after.root, true);
    start += equalAhead(start, start, shorter - start);
    int tail = start < shorter ? sharedEdge(before.root, after.root, false) : 0;
    tail = Math.min(tail, shorter - start);
    return withoutEqualEnd(
        new Gap(start, before.size() - start - tail, start, after.size() - start - tail));
  }

  Gap withoutEqualEnd(Gap gap) {
    int x = gap.olds();
    int y = gap.news();
    while (x > 0 && y > 0 && diff.same(oldAt(gap.from() + x - 1), newAt(gap.to() + y - 1))) {
      x--;
      y--;
    }
    return x == gap.olds() ? gap : gap.first(x, y);
  }

  /** Counts the equal elements from these indexes on, up to {@code most}. */
  int equalAhead(int from, int to, int most) {
    int length = 0;
    while (length < most) {
      int shared = olds.sharedAhead(from + length, news, to + length);
      if (shared == 0 && !diff.same(oldAt(from + length), newAt(to + length))) {
        break;
      }
      length += Math.max(shared, 1);
    }
    return Math.min(length, most);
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
}
