package dev.chord.spi.bytemap;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Cuts work into the batches that a {@link ByteMap} is promised. */
final class Batches {
  static final int SIZE = 128;

  private Batches() {}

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
