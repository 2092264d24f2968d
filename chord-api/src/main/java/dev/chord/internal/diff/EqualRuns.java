package dev.chord.internal.diff;

import dev.chord.internal.value.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Finds the runs of elements that two lists have in common, and returns the gaps between them.
 *
 * <p>It first looks for the fewest replacements, removals and insertions (Ukkonen, 1985). That
 * costs the square of their number, so where there are many it searches only as far as the next
 * long run, again and again; and {@link BlockSearch} gets it across a long stretch without one.
 *
 * <p>Work is counted in elements, never in time or shared chunks, so that equal lists always give
 * equal gaps. When it runs out, the rest is one gap.
 */
final class EqualRuns {
  private static final int EDITS_IN_ALL = 64;
  private static final int EDITS_TO_NEXT_RUN = 32;

  /** A run of this length is taken to be no accident. */
  private static final int LONG_RUN = 16;

  private final ListPair lists;
  private final long mostGaps;
  private final List<Gap> gaps = new ArrayList<>();
  private long work;

  /**
   * The best way that a search found into a gap.
   *
   * @param passed the gaps on the way, each of which a run or the end follows
   * @param rest what is left after the last run
   * @param matched the length of all the runs
   * @param arrived whether it reached the end or a run of the wanted length
   */
  private record Way(List<Gap> passed, Gap rest, int matched, boolean arrived) {}

  private EqualRuns(ListPair lists, long mostGaps) {
    this.lists = lists;
    this.mostGaps = mostGaps;
  }

  static List<Gap> gaps(ListPair lists, Gap middle, ListBudget budget, long mostGaps) {
    if (haveNothingInCommon(lists, middle)) {
      return List.of(middle);
    }
    long bytes = lists.before.root.size + lists.after.root.size;
    long costOfOne = 1 + bytes / ((long) lists.before.size() + lists.after.size()) / 256;
    long elements = (long) middle.olds() + middle.news();
    EqualRuns runs = new EqualRuns(lists, mostGaps);
    runs.work = budget.spareWork / costOfOne + 2 * elements;
    boolean done = runs.findFewestEdits(middle);
    budget.spareWork = Math.min(budget.spareWork, Math.max(0, runs.work) * costOfOne);
    if (!done) {
      runs.work = budget.spareWork / costOfOne + 8 * elements;
      runs.goFromRunToRun(middle, true);
      budget.spareWork = Math.min(budget.spareWork, Math.max(0, runs.work) * costOfOne);
    }
    return runs.gaps;
  }

  /** Spares the search its worst case on short lists, where it would find the same. */
  private static boolean haveNothingInCommon(ListPair lists, Gap gap) {
    if (gap.olds() > 64
        || gap.news() > 64
        || lists.before.root.size + lists.after.root.size > 32_768) {
      return false;
    }
    int[] prints = new int[gap.olds()];
    for (int i = 0; i < prints.length; i++) {
      prints[i] = Values.fingerprint(lists.oldAt(gap.from() + i));
    }
    for (int j = 0; j < gap.news(); j++) {
      int print = Values.fingerprint(lists.newAt(gap.to() + j));
      for (int other : prints) {
        if (other == print) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean findFewestEdits(Gap gap) {
    if (Math.abs(gap.olds() - gap.news()) > EDITS_IN_ALL) {
      return false;
    }
    Way way = search(gap, EDITS_IN_ALL, Integer.MAX_VALUE);
    if (way.arrived()) {
      gaps.addAll(way.passed());
    }
    return way.arrived();
  }

  /** Short runs can be chance, so they are trusted only where no block is left to be found. */
  private void goFromRunToRun(Gap rest, boolean mayHoldBlocks) {
    while (!rest.isPlain() && work > 0 && gaps.size() <= mostGaps) {
      Way way = search(rest, EDITS_TO_NEXT_RUN, LONG_RUN);
      if (way.arrived() || (!mayHoldBlocks && way.matched() >= EDITS_TO_NEXT_RUN)) {
        gaps.addAll(way.passed());
        rest = way.rest();
      } else if (mayHoldBlocks) {
        Gap skipped = BlockSearch.upToNextBlock(lists, rest);
        if (skipped.equals(rest) && way.matched() < EDITS_TO_NEXT_RUN) {
          break;
        }
        goFromRunToRun(lists.withoutEqualEnd(skipped), false);
        rest = rest.skip(skipped.olds(), skipped.news());
        int run = lists.equalAhead(rest.from(), rest.to(), rest.pairs());
        rest = rest.skip(run, run);
      } else {
        break;
      }
    }
    if (rest.olds() + rest.news() > 0) {
      gaps.add(rest);
    }
  }

  /**
   * Round {@code d} holds, for each diagonal {@code k} from {@code -d} to {@code d}, how many old
   * elements {@code d} edits can get past, with {@code k} fewer new ones; or -1.
   */
  private Way search(Gap gap, int mostEdits, int wantedRun) {
    List<int[]> rounds = new ArrayList<>();
    while (true) {
      int d = rounds.size();
      int[] reach = new int[2 * d + 1];
      int best = 0;
      long furthest = -1;
      boolean arrived = false;
      for (int k = -d; k <= d; k++) {
        int x = d == 0 ? 0 : afterEdit(rounds.get(d - 1), k, gap);
        if (x >= 0) {
          int most = work > 0 ? Math.min(gap.olds() - x, gap.news() - (x - k)) : 0;
          int run = lists.equalAhead(gap.from() + x, gap.to() + x - k, most);
          work -= 1 + run;
          x += run;
          arrived |= run >= wantedRun || (x == gap.olds() && x - k == gap.news());
          if (2L * x - k > furthest) {
            furthest = 2L * x - k;
            best = k;
          }
        }
        reach[k + d] = x;
      }
      rounds.add(reach);
      // The longer search is only worth its cost where much matches along the way.
      boolean barren = mostEdits == EDITS_IN_ALL && d == LONG_RUN && furthest < 4L * d;
      if (arrived || barren || d == mostEdits || work <= 0) {
        return trace(rounds, best, gap, arrived);
      }
    }
  }

  private static int afterEdit(int[] last, int k, Gap gap) {
    return Math.max(
        byReplacing(last, k, gap), Math.max(byRemoving(last, k, gap), byInserting(last, k, gap)));
  }

  private static int byReplacing(int[] last, int k, Gap gap) {
    int x = reach(last, k);
    return x >= 0 && x < gap.olds() && x - k < gap.news() ? x + 1 : -1;
  }

  private static int byRemoving(int[] last, int k, Gap gap) {
    int x = reach(last, k - 1);
    return x >= 0 && x < gap.olds() ? x + 1 : -1;
  }

  private static int byInserting(int[] last, int k, Gap gap) {
    int x = reach(last, k + 1);
    return x - k <= gap.news() ? x : -1;
  }

  private static int reach(int[] round, int k) {
    int d = round.length / 2;
    return Math.abs(k) <= d ? round[k + d] : -1;
  }

  /** Follows the edits back from a diagonal of the last round. */
  private static Way trace(List<int[]> rounds, int k, Gap gap, boolean arrived) {
    List<Gap> passed = new ArrayList<>();
    int end = reach(rounds.get(rounds.size() - 1), k);
    // All up to the run that was met last; null until there is one.
    Gap open = end == gap.olds() && end - k == gap.news() ? gap : null;
    Gap rest = open == null ? gap : gap.skip(gap.olds(), gap.news());
    int matched = 0;
    for (int d = rounds.size() - 1; d >= 0; d--) {
      int start = d == 0 ? 0 : afterEdit(rounds.get(d - 1), k, gap);
      end = reach(rounds.get(d), k);
      if (end > start) {
        if (open == null) {
          rest = gap.skip(end, end - k);
        } else {
          passed.add(open.skip(end, end - k));
        }
        open = gap.first(start, start - k);
        matched += end - start;
      }
      if (d > 0 && start != byReplacing(rounds.get(d - 1), k, gap)) {
        k += start == byRemoving(rounds.get(d - 1), k, gap) ? -1 : 1;
      }
    }
    if (open != null) {
      passed.add(open);
    }
    Collections.reverse(passed);
    return new Way(passed, rest, matched, arrived && open != null);
  }
}
