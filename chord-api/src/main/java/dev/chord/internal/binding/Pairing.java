package dev.chord.internal.binding;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds which element of an old list each element of a new one came from: an equal one, else the
 * one with the same value in a field that tells the elements apart, else the one in its place.
 */
final class Pairing {
  private static final String ID = "id";

  private final List<?> old;
  private final List<?> next;
  private final int[] origins;
  private final boolean[] taken;

  private Pairing(List<?> old, List<?> next) {
    this.old = old;
    this.next = next;
    origins = new int[next.size()];
    taken = new boolean[old.size()];
    Arrays.fill(origins, -1);
  }

  /** Returns, for each element of {@code next}, its index in {@code old}, or -1 if it is new. */
  static int[] of(List<?> old, List<?> next) {
    Pairing pairing = new Pairing(old, next);
    pairing.pairEqual();
    if (IntStream.of(pairing.origins).anyMatch(origin -> origin < 0)) {
      pairing.pairByField();
      pairing.pairByPlace();
    }
    return pairing.origins;
  }

  /** Pairs a stored list with what a type made of it, which for a set is in another order. */
  static int[] ofReading(List<?> stored, List<?> read) {
    Set<String> shared = fields(stored);
    shared.retainAll(fields(read));
    return of(only(shared, stored), only(shared, read));
  }

  static boolean isInOrder(int[] origins) {
    return IntStream.range(0, origins.length).allMatch(i -> origins[i] == i);
  }

  /** Returns the names of the elements' fields that hold text, a number or a boolean. */
  private static Set<String> fields(List<?> items) {
    Set<String> names = new TreeSet<>();
    for (Object item : items) {
      if (item instanceof Map<?, ?> object) {
        object.forEach(
            (name, value) -> {
              if (value != null && !(value instanceof Map || value instanceof List)) {
                names.add((String) name);
              }
            });
      }
    }
    return names;
  }

  private static List<?> only(Set<String> fields, List<?> items) {
    List<@Nullable Object> narrowed = new ArrayList<>();
    for (Object item : items) {
      if (item instanceof Map<?, ?> object) {
        Map<?, ?> copy = new HashMap<>(object);
        copy.entrySet().removeIf(e -> e.getValue() == null || !fields.contains(e.getKey()));
        item = copy;
      }
      narrowed.add(item);
    }
    return narrowed;
  }

  private void pair(int index, int origin) {
    if (origins[index] < 0 && !taken[origin]) {
      origins[index] = origin;
      taken[origin] = true;
    }
  }

  private void pairEqual() {
    Map<@Nullable Object, Queue<Integer>> places = new HashMap<>();
    for (int i = 0; i < old.size(); i++) {
      if (old.size() == next.size() && Objects.equals(old.get(i), next.get(i))) {
        pair(i, i);
      } else {
        places.computeIfAbsent(old.get(i), unused -> new ArrayDeque<>(1)).add(i);
      }
    }
    for (int i = 0; i < next.size(); i++) {
      Queue<Integer> equal = origins[i] < 0 ? places.get(next.get(i)) : null;
      if (equal != null && !equal.isEmpty()) {
        pair(i, equal.remove());
      }
    }
  }

  /** The field is {@code id}, or else the one that pairs most elements; text wins a tie. */
  private void pairByField() {
    Map<Integer, Integer> best = Map.of();
    long bestScore = 0;
    for (String field : fields(old)) {
      Map<Object, Integer> before = placesBy(field, old);
      Map<Integer, Integer> pairs = new HashMap<>();
      placesBy(field, next)
          .forEach(
              (value, index) -> {
                Integer origin = before.get(value);
                if (origin != null) {
                  pairs.put(index, origin);
                }
              });
      boolean isText = before.keySet().stream().allMatch(String.class::isInstance);
      long score = field.equals(ID) ? Long.MAX_VALUE : 2L * pairs.size() + (isText ? 1 : 0);
      if (!pairs.isEmpty() && score > bestScore) {
        best = pairs;
        bestScore = score;
      }
    }
    best.forEach(
        (index, origin) -> {
          if (!idsDiffer(index, origin)) {
            pair(index, origin);
          }
        });
  }

  /** Returns where each value of a field is; nothing if two elements have the same. */
  private static Map<Object, Integer> placesBy(String field, List<?> items) {
    Map<Object, Integer> places = new HashMap<>();
    for (int i = 0; i < items.size(); i++) {
      Object value = field(items.get(i), field);
      if (value != null && places.put(value, i) != null) {
        return Map.of();
      }
    }
    return places;
  }

  private void pairByPlace() {
    int origin = -1;
    for (int i = 0; i < next.size(); i++) {
      origin = origins[i] >= 0 ? origins[i] : origin + 1;
      if (origin < old.size() && !idsDiffer(i, origin)) {
        pair(i, origin);
      }
    }
  }

  private boolean idsDiffer(int index, int origin) {
    Object id = field(old.get(origin), ID);
    return id != null && !id.equals(field(next.get(index), ID));
  }

  private static @Nullable Object field(@Nullable Object item, String name) {
    return item instanceof Map<?, ?> object ? object.get(name) : null;
  }
}
