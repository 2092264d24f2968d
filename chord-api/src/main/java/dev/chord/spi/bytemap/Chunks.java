package dev.chord.spi.bytemap;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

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

  /** Makes one call for each chunk, and returns all their results in order. */
  static <T, R extends @Nullable Object> List<R> map(
      List<T> items, Function<List<T>, List<R>> call) {
    List<R> results = new ArrayList<>(items.size());
    of(items).forEach(batch -> results.addAll(call.apply(batch)));
    return results;
  }

  static <T> List<T> take(Iterator<T> items, int limit) {
    List<T> taken = new ArrayList<>();
    while (taken.size() < limit && items.hasNext()) {
      taken.add(items.next());
    }
    return taken;
  }
}
