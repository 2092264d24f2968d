package dev.chord.internal.diff;

import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Lines up rows that have both changed and moved, such as a leaderboard's. A row is known by what
 * it alone has in both lists: usually an id or a name, whatever its key. Of the rows known so, the
 * most that are in order stay, as in a patience diff.
 */
final class SimilarRows {
  private final ListPair lists;
  private final Gap whole;
  private final Traits olds;
  private final Traits news;

  private SimilarRows(ListPair lists, Gap whole) {
    this.lists = lists;
    this.whole = whole;
    this.olds = new Traits(whole.olds(), row -> lists.oldAt(whole.from() + row));
    this.news = new Traits(whole.news(), row -> lists.newAt(whole.to() + row));
  }

  /** Cuts a gap into parts that each begin with a pair, if that is cheaper than pairing in turn. */
  static List<Gap> split(ListPair lists, Gap gap) {
    List<Gap> inTurn = List.of(gap);
    if (changeOneMemberEach(lists, gap)) {
      return inTurn;
    }
    SimilarRows rows = new SimilarRows(lists, gap);
    List<Gap> parts = rows.parts();
    return rows.cost(parts) < rows.cost(inTurn) ? parts : inTurn;
  }

  /** Spots the common case, in which rows stayed in their places, without hashing them. */
  private static boolean changeOneMemberEach(ListPair lists, Gap gap) {
    boolean alike = gap.olds() == gap.news();
    for (int n = 0; alike && n < gap.olds(); n++) {
      alike =
          lists.oldAt(gap.from() + n) instanceof ObjectValue old
              && lists.newAt(gap.to() + n) instanceof ObjectValue row
              && differInOneSmallValue(old, row);
    }
    return alike;
  }

  private static boolean differInOneSmallValue(ObjectValue old, ObjectValue row) {
    if (old.size() != row.size() || row.size() > Traits.MEMBERS) {
      return false;
    }
    Cursor a = new Cursor(old.root);
    Cursor b = new Cursor(row.root);
    int differences = 0;
    for (int i = 0; i < row.size() && differences < 2; i++) {
      if (!a.key(i).equals(b.key(i))) {
        return false;
      } else if (!Values.equal(a.value(i), b.value(i))) {
        boolean small = Values.rootOf(b.value(i)) == null && Values.size(b.value(i)) <= 32;
        differences += small ? 1 : 2;
      }
    }
    return differences < 2;
  }

  private List<Gap> parts() {
    int[] likest = new int[whole.news()];
    // The last row of the best ascending chain of each length, and each row's forerunner in its
    // own.
    int[] ends = new int[whole.news()];
    int[] oldEnds = new int[whole.news()];
    int[] previous = new int[whole.news()];
    int longest = 0;
    for (int row = 0; row < likest.length; row++) {
      likest[row] = news.likest(row, olds);
      int length =
          likest[row] < 0 ? -1 : -Arrays.binarySearch(oldEnds, 0, longest, likest[row]) - 1;
      if (length >= 0) {
        ends[length] = row;
        oldEnds[length] = likest[row];
        previous[row] = length == 0 ? -1 : ends[length - 1];
        longest = Math.max(longest, length + 1);
      }
    }
    List<Gap> parts = new ArrayList<>();
    Gap front = whole;
    for (int row = longest == 0 ? -1 : ends[longest - 1]; row >= 0; row = previous[row]) {
      parts.add(front.skip(likest[row], row));
      front = front.first(likest[row], row);
    }
    parts.add(front);
    Collections.reverse(parts);
    return parts;
  }

  private long cost(List<Gap> parts) {
    long bytes = 0;
    for (Gap part : parts) {
      for (int n = 0; n < part.pairs(); n++) {
        bytes += news.cost(part.to() - whole.to() + n, olds, part.from() - whole.from() + n);
      }
      for (int n = part.pairs(); n < part.news(); n++) {
        bytes += Values.size(lists.newAt(part.to() + n));
      }
      bytes += (long) Traits.OPERATION * Math.abs(part.olds() - part.news());
    }
    return bytes;
  }
}
