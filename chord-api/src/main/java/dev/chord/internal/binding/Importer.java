package dev.chord.internal.binding;

import dev.chord.api.InvalidInputException;
import dev.chord.internal.patch.Update;
import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.ListValue;
import dev.chord.internal.value.Members;
import dev.chord.internal.value.Node;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Refusal;
import dev.chord.internal.value.Values;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Copies a caller's objects into values. Given a template, the value that the copy will replace, it
 * reuses every part that is equal, so that writing a whole context allocates only what changed.
 */
public final class Importer {
  private static final Class<?> MAP_OF_ONE = Map.of(1, 1).getClass();
  private static final Class<?> MAP_OF_MANY = Map.of().getClass();

  private final Binding binding;

  /** Counts down a lower bound of the size, so that endless or exploding input ends early. */
  private long budget;

  private Importer(Binding binding) {
    this.binding = binding;
    this.budget = binding.limits().bytes();
  }

  /** Copies any value, or throws {@link InvalidInputException} with the path of what is wrong. */
  static @Nullable Object value(
      @Nullable Object source, @Nullable Object template, Binding binding) {
    try {
      return new Importer(binding).copy(source, template, binding.limits().depth());
    } catch (Refusal refusal) {
      throw refusal.explained();
    }
  }

  /** Copies what must be a JSON object. */
  static ObjectValue object(@Nullable Object source, ObjectValue template, Binding binding) {
    Object value = value(source, template, binding);
    if (value instanceof ObjectValue object) {
      return object;
    }
    throw new InvalidInputException("The data must be an object, not " + Values.kind(value));
  }

  /** Copies an object that is known to be one, under the widest limits. */
  public static ObjectValue object(Map<String, ?> source) {
    return source instanceof ObjectValue object
        ? object
        : object(source, ObjectValue.EMPTY, Binding.STANDARD);
  }

  /** Copies an update, whose maps may hold {@link Values#REMOVE}. */
  static Update update(@Nullable Object source, Binding binding) {
    try {
      if (source instanceof Map<?, ?> map && !binding.hasOwnForm(map)) {
        return new Importer(binding).copyUpdate(map, binding.limits().depth() - 1);
      }
    } catch (Refusal refusal) {
      throw refusal.explained();
    }
    return Update.of(object(source, ObjectValue.EMPTY, binding), false);
  }

  private Update copyUpdate(Map<?, ?> map, int levels) {
    if (map.getClass() == MAP_OF_ONE) {
      // Without a loop, the compiler can do away with the set and the iterator.
      Map.Entry<?, ?> only = map.entrySet().iterator().next();
      if (only.getKey() instanceof String key) {
        return copyMember(map, key, only.getValue(), levels, Update.NOTHING);
      }
    }
    Update update = Update.NOTHING;
    Keys keys = null;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      Object given = entry.getKey();
      keys = keysFor(given, map, keys);
      update = copyMember(map, name(given, keys), entry.getValue(), levels, update);
    }
    return update;
  }

  private Update copyMember(
      Map<?, ?> map, String key, @Nullable Object value, int levels, Update rest) {
    try {
      spend(key.length() + 1L);
      if (value instanceof String text) {
        spend(text.length() + 2L);
      } else if (value instanceof Map<?, ?> inner && !binding.hasOwnForm(inner)) {
        value = copyUpdate(inner, below(levels));
      } else if (value != Values.REMOVE) {
        value = copy(value, null, levels);
        value = value instanceof ObjectValue object ? Update.of(object, false) : value;
      }
    } catch (Refusal refusal) {
      throw refusal.inside(map, key);
    }
    return new Update(key, value, rest);
  }

  /** A map whose keys are all text never needs its {@link Keys}. */
  private @Nullable Keys keysFor(@Nullable Object key, Map<?, ?> map, @Nullable Keys known) {
    return known != null || key instanceof String ? known : new Keys(map, binding);
  }

  private static String name(@Nullable Object key, @Nullable Keys keys) {
    return key instanceof String text ? text : Objects.requireNonNull(keys).name(key);
  }

  private @Nullable Object copy(@Nullable Object source, @Nullable Object template, int levels) {
    if (source instanceof String text) {
      spend(text.length() + 2L);
      return text.equals(template) ? template : text;
    }
    spend(1);
    if (source == null) {
      return null;
    } else if (source instanceof Boolean flag) {
      return flag ? Boolean.TRUE : Boolean.FALSE;
    } else if (source instanceof Number number) {
      Number normal = Numbers.normal(number);
      if (normal != null) {
        return normal.equals(template) ? template : normal;
      }
    } else if (source instanceof ObjectValue || source instanceof ListValue) {
      spend(Values.size(source) - 1);
      if (Values.isDeeperThan(source, levels)) {
        throw binding.limits().tooDeep();
      }
      return source;
    } else if (source instanceof Map<?, ?> map && !binding.hasOwnForm(map)) {
      ObjectValue like = template instanceof ObjectValue object ? object : ObjectValue.EMPTY;
      return copyMap(map, like, below(levels));
    } else if (source instanceof Collection<?> items && !binding.hasOwnForm(items)) {
      ListValue like = template instanceof ListValue list ? list : ListValue.EMPTY;
      return SetOrder.isNeededBy(items)
          ? copySet(items, like, below(levels))
          : copyList(items, like, below(levels));
    } else if (source instanceof Object[] items) {
      return copyList(Arrays.asList(items), ListValue.EMPTY, below(levels));
    } else if (source == Values.REMOVE) {
      throw new Refusal("Chord.REMOVE works only as a value of a Map in an update");
    }
    return copyOther(source, template, levels);
  }

  private @Nullable Object copyOther(Object source, @Nullable Object template, int levels) {
    Object content = Holders.open(source);
    if (content == source) {
      return copy(binding.mapper().toValue(source, null, binding.limits()), template, levels);
    }
    try {
      return copy(content, template, levels);
    } catch (StackOverflowError cycle) {
      throw Mapper.endless(source);
    }
  }

  private int below(int levels) {
    if (levels == 0) {
      throw binding.limits().tooDeep();
    }
    return levels - 1;
  }

  private void spend(long bytes) {
    budget -= bytes;
    if (budget < 0) {
      throw binding.limits().tooLarge();
    }
  }

  private ObjectValue copyMap(Map<?, ?> map, ObjectValue like, int levels) {
    @Nullable Object[] values = hasExactGet(map, like) ? new Object[like.size()] : null;
    if (values != null && fetch(map, like.root, values, 0)) {
      copyValues(map, like.root, values, 0, levels);
      return like.withRoot(like.root.withValues(values, 0));
    }
    Members members = new Members(map.size());
    Keys keys = null;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      Object given = entry.getKey();
      keys = keysFor(given, map, keys);
      String key = name(given, keys);
      try {
        spend(key.length());
        members.add(key, copy(entry.getValue(), like.get(key), levels));
      } catch (Refusal refusal) {
        throw refusal.inside(map, key);
      }
    }
    return members.build();
  }

  /** Asking a map for the template's keys spares the sorting, if it compares keys exactly. */
  private static boolean hasExactGet(Map<?, ?> map, ObjectValue like) {
    Class<?> type = map.getClass();
    return (type == LinkedHashMap.class
            || type == HashMap.class
            || type == MAP_OF_MANY
            || type == MAP_OF_ONE)
        && map.size() == like.size();
  }

  /** Gets the map's values under a node's keys, and returns whether it has them all. */
  private static boolean fetch(Map<?, ?> map, Node node, @Nullable Object[] values, int offset) {
    for (int i = 0; i < node.slots.length; i++) {
      if (node.height > 0) {
        if (!fetch(map, node.child(i), values, offset)) {
          return false;
        }
        offset += node.child(i).count;
      } else {
        values[offset + i] = map.get(node.keys[i]);
        if (values[offset + i] == null && !map.containsKey(node.keys[i])) {
          return false;
        }
      }
    }
    return true;
  }

  private void copyValues(
      Map<?, ?> map, Node like, @Nullable Object[] values, int offset, int levels) {
    for (int i = 0; i < like.slots.length; i++) {
      if (like.height > 0) {
        copyValues(map, like.child(i), values, offset, levels);
        offset += like.child(i).count;
        continue;
      }
      Object source = values[offset + i];
      Object template = like.slots[i];
      try {
        // What the template holds already is neither copied nor counted: it is within bounds.
        boolean same =
            source == template || (source instanceof String text && text.equals(template));
        values[offset + i] = same ? template : copy(source, template, levels);
      } catch (Refusal refusal) {
        throw refusal.inside(map, like.keys[i]);
      }
    }
  }

  private ListValue copySet(Collection<?> items, ListValue like, int levels) {
    @Nullable Object[] values = copyList(items, ListValue.EMPTY, levels).toArray();
    Arrays.sort(values, SetOrder::compare);
    ListValue sorted = ListValue.of(values);
    return Values.equal(sorted, like) ? like : sorted;
  }

  private ListValue copyList(Collection<?> items, ListValue like, int levels) {
    @Nullable Object[] values = new Object[Math.min(items.size(), 4096)];
    Cursor old = new Cursor(like.root);
    int count = 0;
    for (Object item : items) {
      if (count == values.length) {
        values = Arrays.copyOf(values, 2 * count + 1);
      }
      try {
        spend(count == 0 ? 0 : 1);
        values[count] = copy(item, count < like.size() ? old.value(count) : null, levels);
      } catch (Refusal refusal) {
        throw refusal.inside(items, count);
      }
      count++;
    }
    return count == like.size()
        ? like.withRoot(like.root.withValues(values, 0))
        : ListValue.of(count == values.length ? values : Arrays.copyOf(values, count));
  }
}
