package dev.chord.internal.diff;

import dev.chord.internal.value.Values;
import java.util.HashMap;
import java.util.Map;

/**
 * Finds the nearest block of elements that both lists have, by a rolling hash (Karp and Rabin,
 * 1987). It looks twice as far each time, so it costs what it skips, not the length of the lists.
 */
final class BlockSearch {
  private static final int BLOCK = 32;
  private static final long BASE = 0x9E3779B97F4A7C15L;

  private BlockSearch() {}

  /** Returns the part of the gap before the block; all of it if there is none. */
  static Gap upToNextBlock(ListPair lists, Gap gap) {
    for (long span = 4 * BLOCK; gap.pairs() >= BLOCK; span *= 2) {
      Gap near = gap.first((int) Math.min(span, gap.olds()), (int) Math.min(span, gap.news()));
      Gap skipped = search(lists, near);
      if (!skipped.equals(near) || near.equals(gap)) {
        return skipped;
      }
    }
    return gap;
  }

  /** Hashes the old elements block by block, and the new ones at every offset. */
  private static Gap search(ListPair lists, Gap gap) {
    Map<Long, Integer> blocks = new HashMap<>();
    for (int x = 0; x + BLOCK <= gap.olds(); x += BLOCK) {
      long hash = 0;
      for (int n = 0; n < BLOCK; n++) {
        hash = hash * BASE + Values.fingerprint(lists.oldAt(gap.from() + x + n));
      }
      blocks.putIfAbsent(hash, x);
    }
    long leavingFactor = 1;
    for (int n = 0; n < BLOCK; n++) {
      leavingFactor *= BASE;
    }
    Gap best = gap;
    int[] window = new int[BLOCK];
    long hash = 0;
    for (int end = 0; end < gap.news() && end - BLOCK < best.olds() + best.news(); end++) {
      int print = Values.fingerprint(lists.newAt(gap.to() + end));
      hash = hash * BASE + print - window[end % BLOCK] * leavingFactor;
      window[end % BLOCK] = print;
      int y = end + 1 - BLOCK;
      // Taking it out means that no block is compared twice, whatever hashes collide.
      Integer x = y < 0 ? null : blocks.remove(hash);
      if (x != null
          && x + y < best.olds() + best.news()
          && lists.equalAhead(gap.from() + x, gap.to() + y, BLOCK) == BLOCK) {
        best = gap.first(x, y);
      }
    }
    return best;
  }
}
