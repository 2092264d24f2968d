package dev.chord.internal.diff;

/**
 * A stretch of the old list, and the stretch of the new list that takes its place.
 *
 * @param from where it begins in the old list
 * @param olds its length there
 * @param to where it begins in the new list
 * @param news its length there
 */
record Gap(int from, int olds, int to, int news) {

  /** Returns the part that comes before these offsets. */
  Gap first(int someOlds, int someNews) {
    return new Gap(from, someOlds, to, someNews);
  }

  /** Returns the part from these offsets on. */
  Gap skip(int someOlds, int someNews) {
    return new Gap(from + someOlds, olds - someOlds, to + someNews, news - someNews);
  }

  /** Returns how many elements have a counterpart at the same offset. */
  int pairs() {
    return Math.min(olds, news);
  }

  /** Returns whether there is only one way to line its elements up. */
  boolean isPlain() {
    return olds == 0 || news == 0 || olds + news == 2;
  }
}
