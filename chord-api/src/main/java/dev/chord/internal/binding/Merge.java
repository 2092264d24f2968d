package dev.chord.internal.binding;

import dev.chord.api.InvalidInputException;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A three-way merge that carries a change of a typed object over to the stored value. {@code
 * before} is what the type writes after reading {@code stored}, and {@code after} what it writes
 * once changed. So a field that only {@code stored} has is one that the type does not know.
 */
final class Merge {
  /** The names of the unknown fields that have been met. */
  private final Set<String> unknown = new TreeSet<>();

  /** Those of them that are not kept. */
  private final Set<String> dropped = new HashSet<>();

  private Merge() {}

  /**
   * Returns the value to store.
   *
   * @param reread gives what the type writes after reading a value
   */
  static @Nullable Object of(
      Object stored,
      @Nullable Object before,
      @Nullable Object after,
      Function<Object, @Nullable Object> reread) {
    if (Values.equal(before, after)) {
      return stored;
    }
    Merge merge = new Merge();
    Object merged = merge.merge(stored, before, after);
    if (after == null || Values.equal(merged, after) || readsAs(merged, after, reread)) {
      return merged;
    }
    // A type need not read back just what it wrote.
    Object meant = reread.apply(after);
    Predicate<@Nullable Object> readsAsMeant = value -> readsAs(value, meant, reread);
    // A type that reads differently each time, as from a clock, cannot be checked.
    if (readsAsMeant.test(merged) || !readsAsMeant.test(after)) {
      return merged;
    }
    // Some field is read though it is never written, as an alias is, and would undo the change.
    merge.dropped.addAll(merge.unknown);
    for (String name : List.copyOf(merge.unknown)) {
      merge.dropped.remove(name);
      if (!readsAsMeant.test(merge.merge(stored, before, after))) {
        merge.dropped.add(name);
      }
    }
    merged = merge.merge(stored, before, after);
    if (!readsAsMeant.test(merged)) {
      throw new InvalidInputException(
          "The change cannot be stored without losing what its type does not know");
    }
    return merged;
  }

  private static boolean readsAs(
      @Nullable Object value, @Nullable Object meant, Function<Object, @Nullable Object> reread) {
    try {
      return value != null && Values.equal(reread.apply(value), meant);
    } catch (InvalidInputException unreadable) {
      return false;
    }
  }

  private @Nullable Object merge(
      @Nullable Object stored, @Nullable Object before, @Nullable Object after) {
    if (stored instanceof ObjectValue s
        && before instanceof ObjectValue b
        && after instanceof ObjectValue a) {
      return mergeObjects(s, b, a);
    } else if (stored instanceof ListValue s
        && before instanceof ListValue b
        && after instanceof ListValue a) {
      return mergeLists(s, b, a);
    } else if (!Values.equal(before, after)) {
      return after;
    }
    // A default is stored, since the next reading may make another.
    return stored == Values.ABSENT && after != null ? after : stored;
  }

  private ObjectValue mergeObjects(ObjectValue stored, ObjectValue before, ObjectValue after) {
    ObjectValue merged = stored;
    for (String key : stored.keySet()) {
      if (!after.containsKey(key) && (before.containsKey(key) || !keeps(key))) {
        merged = merged.with(key, Values.ABSENT);
      }
    }
    for (Map.Entry<String, @Nullable Object> entry : after.entrySet()) {
      String key = entry.getKey();
      merged = merged.with(key, merge(stored.find(key), before.find(key), entry.getValue()));
    }
    return merged;
  }

  private boolean keeps(String unknownField) {
    unknown.add(unknownField);
    return !dropped.contains(unknownField);
  }

  private ListValue mergeLists(ListValue stored, ListValue before, ListValue after) {
    if (Values.equal(stored, before)) {
      return Values.equal(before, after) ? stored : after;
    }
    int[] inStored = Pairing.ofReading(stored, before);
    int[] inBefore = Pairing.of(before, after);
    @Nullable Object[] items = after.toArray();
    for (int i = 0; i < items.length; i++) {
      int old = inBefore[i];
      if (old >= 0 && inStored[old] >= 0) {
        items[i] = merge(stored.get(inStored[old]), before.get(old), items[i]);
      }
    }
    // A set that the function left is neither reordered nor rid of elements that look alike.
    boolean sameShape = stored.size() == before.size() && Pairing.isInOrder(inStored);
    if (!sameShape && Values.equal(before, after)) {
      return stored;
    }
    ListValue merged = ListValue.of(items);
    return Values.equal(merged, stored) ? stored : merged;
  }
}
