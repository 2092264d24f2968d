package dev.chord.internal.diff;

import dev.chord.api.Pointer;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Node;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Diffs two lists by element, or replaces the list where that is smaller. {@link EqualRuns} finds
 * what stayed the same, and {@link SimilarRows} lines up the rest.
 *
 * <p>A patch saves the bytes of the new list that it does not send, and pays for the framing of its
 * operations: their names and paths. It is kept if it saves what it pays, or pays at most {@link
 * #SLACK}. So it is never more than that larger than the replacement.
 */
final class ListDiff {
  private static final int SLACK = 1024;

  private static final String[] SMALL_INDEXES =
      IntStream.range(0, 256).mapToObj(Integer::toString).toArray(String[]::new);

  private final Diff diff;
  private final ListBudget budget;
  private final Pointer at;
  private final ListPair lists;
  private final long framingBefore;
  private final long valuesBefore;

  ListDiff(Diff diff, ListBudget budget, Pointer at, ListValue before, ListValue after) {
    this.diff = diff;
    this.budget = budget;
    this.at = at;
    this.lists = new ListPair(diff, before, after);
    this.framingBefore = budget.framing;
    this.valuesBefore = budget.values;
  }

  /** Adds the changes; or returns false, perhaps after some, if the list is better replaced. */
  boolean patch() {
    Gap middle = lists.middle();
    long mostChanges = Math.max(SLACK, Values.size(lists.after)) / ListBudget.LEAST_FRAMING;
    if (Math.abs(middle.olds() - middle.news()) > mostChanges) {
      return false;
    } else if (middle.isPlain()) {
      return patch(middle) && fitsAsPrinted();
    }
    List<Gap> gaps = new ArrayList<>();
    for (Gap gap : EqualRuns.gaps(lists, middle, budget, mostChanges)) {
      // Many elements in few bytes are too small to be worth a second look.
      if (gap.isPlain() || gap.olds() + gap.news() > 4 * mostChanges) {
        gaps.add(gap);
      } else {
        gaps.addAll(SimilarRows.split(lists, gap));
      }
    }
    boolean fits = !needsMoreThan(mostChanges, gaps);
    for (int i = 0; fits && i < gaps.size(); i++) {
      fits = patch(gaps.get(i));
    }
    return fits && fitsAsPrinted();
  }

  /** Spares a hopeless list the making of its changes. */
  private boolean needsMoreThan(long changes, List<Gap> gaps) {
    if (gaps.stream().mapToLong(gap -> Math.max(gap.olds(), gap.news())).sum() <= changes) {
      return false;
    }
    for (Gap gap : gaps) {
      changes -= Math.abs(gap.olds() - gap.news());
      for (int n = 0; n < gap.pairs() && changes >= 0; n++) {
        changes -= Values.equal(lists.oldAt(gap.from() + n), lists.newAt(gap.to() + n)) ? 0 : 1;
      }
    }
    return changes < 0;
  }

  /** Turns old elements into new ones, pairing as many as it can. All before the gap is done. */
  private boolean patch(Gap gap) {
    for (int n = 0; n < Math.max(gap.olds(), gap.news()); n++) {
      String index = segment(gap.to() + Math.min(n, gap.news()));
      if (n >= gap.news()) {
        diff.removed(at, index, lists.oldAt(gap.from() + n));
      } else if (n >= gap.olds()) {
        diff.added(at, index, lists.newAt(gap.to() + n));
      } else {
        diff.values(at, index, lists.oldAt(gap.from() + n), lists.newAt(gap.to() + n));
      }
      if (paid() > Math.max(SLACK, saved())) {
        return false;
      }
    }
    return true;
  }

  private long paid() {
    return budget.framing - framingBefore;
  }

  private long saved() {
    return Values.size(lists.after) - (budget.values - valuesBefore);
  }

  /** A double counts as 8 bytes but can print as 3, so a close call needs a look at them. */
  private boolean fitsAsPrinted() {
    return paid() <= SLACK + saved() * 3 / 8
        || paid() <= SLACK + saved() - overcount(lists.after.root);
  }

  private static long overcount(@Nullable Node node) {
    long bytes = 0;
    for (int i = 0; node != null && i < node.slots.length; i++) {
      Object slot = node.slots[i];
      bytes +=
          slot instanceof Double number
              ? Math.max(0, Values.size(number) - Numbers.text(number).length())
              : overcount(slot instanceof Node child ? child : Values.rootOf(slot));
    }
    return bytes;
  }

  private static String segment(int index) {
    return index < SMALL_INDEXES.length ? SMALL_INDEXES[index] : Integer.toString(index);
  }
}
