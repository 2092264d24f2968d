package dev.chord.internal.state;

import dev.chord.internal.value.HeapChange;

/** Weighs a history on the heap: its oldest tree, and what each later version adds to that. */
final class HistoryHeap {
  private static final long VERSION = HeapChange.object(24, 2);

  private HistoryHeap() {}

  static long of(History history) {
    long oldest = history.oldest();
    return VERSION + HeapChange.weigh(history.root(oldest)) + addedAfter(history, oldest);
  }

  /** Returns the same, from the weight of an earlier history at the cost of what has changed. */
  static long of(History history, History earlier, long earlierBytes) {
    long oldest = history.oldest();
    long known = earlier.head().version();
    if (oldest > known) {
      HeapChange bridge = HeapChange.between(earlier.root(known), history.root(oldest));
      long bytes = earlierBytes - droppedBefore(earlier, known);
      return bytes + bridge.added() - bridge.dropped() + addedAfter(history, oldest);
    }
    // A history that was decoded afresh has equal versions, but other trees.
    boolean continues =
        oldest >= earlier.oldest()
            && history.holds(earlier.head().revision())
            && history.root(known) == earlier.root(known)
            && history.root(known).count > 0;
    return continues
        ? earlierBytes - droppedBefore(earlier, oldest) + addedAfter(history, known)
        : of(history);
  }

  private static long addedAfter(History history, long version) {
    long bytes = 0;
    for (; version < history.head().version(); version++) {
      bytes += VERSION + history.heapAdded(version + 1);
    }
    return bytes;
  }

  private static long droppedBefore(History history, long end) {
    long bytes = 0;
    for (long version = history.oldest(); version < end; version++) {
      bytes += VERSION + history.heapDropped(version + 1);
    }
    return bytes;
  }
}
