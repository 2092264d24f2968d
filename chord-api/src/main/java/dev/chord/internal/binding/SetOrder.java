package dev.chord.internal.binding;

import dev.chord.internal.value.Numbers;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Spliterator;
import java.util.concurrent.CopyOnWriteArraySet;
import org.jspecify.annotations.Nullable;

/**
 * The order in which a set without one of its own is stored. It compares values, since the elements
 * need not be comparable. Changing it would make a new version of every such set.
 */
final class SetOrder {
  private static final List<Class<?>> KINDS =
      List.of(Boolean.class, Number.class, String.class, List.class, Map.class);

  private SetOrder() {}

  static boolean isNeededBy(@Nullable Object source) {
    return source instanceof Set<?> set
        && !set.spliterator().hasCharacteristics(Spliterator.ORDERED)
        // These two have an order, and do not say so.
        && !(set instanceof EnumSet || set instanceof CopyOnWriteArraySet);
  }

  static int compare(@Nullable Object a, @Nullable Object b) {
    if (a instanceof String left && b instanceof String right) {
      return left.compareTo(right);
    } else if (a instanceof Number left && b instanceof Number right) {
      int order = Numbers.decimal(left).compareTo(Numbers.decimal(right));
      return order != 0 ? order : left.toString().compareTo(right.toString()); // 5 and 5.0
    } else if (a instanceof Boolean left && b instanceof Boolean right) {
      return left.compareTo(right);
    } else if (a instanceof List<?> left && b instanceof List<?> right) {
      return compareInTurn(left.iterator(), right.iterator());
    } else if (a instanceof Map<?, ?> left && b instanceof Map<?, ?> right) {
      return compareInTurn(left.entrySet().iterator(), right.entrySet().iterator());
    } else if (a instanceof Map.Entry<?, ?> left && b instanceof Map.Entry<?, ?> right) {
      int order = compare(left.getKey(), right.getKey());
      return order != 0 ? order : compare(left.getValue(), right.getValue());
    }
    return Integer.compare(rank(a), rank(b));
  }

  private static int compareInTurn(Iterator<?> a, Iterator<?> b) {
    while (a.hasNext() && b.hasNext()) {
      int order = compare(a.next(), b.next());
      if (order != 0) {
        return order;
      }
    }
    return Boolean.compare(a.hasNext(), b.hasNext());
  }

  /** Null comes first. */
  private static int rank(@Nullable Object value) {
    int rank = KINDS.size() - 1;
    while (rank >= 0 && !KINDS.get(rank).isInstance(value)) {
      rank--;
    }
    return rank;
  }
}
