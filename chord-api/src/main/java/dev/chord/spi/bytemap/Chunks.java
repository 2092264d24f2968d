package dev.chord.spi.bytemap;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Splits work into lists of at most 128 items, the most that one {@link ByteMap} call takes. */
final class Chunks {
  static final int SIZE = 128;

  private Chunks() {}

  static <T> List<List<T>> of(List<T> items) {
    List<List<T>> batches = new ArrayList<>();
    for (int from = 0; from < items.size(); from += SIZE) {
      batches.add(items.subList(from, Math.min(items.size(), from + SIZE)));
    }
    return batches;
  }

  static <T> List<T> take(Iterator<T> items, int limit) {
    List<T> taken = new ArrayList<>();
    while (taken.size() < limit && items.hasNext()) {
      taken.add(items.next());
    }
    return taken;
  }
}
