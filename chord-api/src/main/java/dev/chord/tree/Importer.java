package dev.chord.tree;

import dev.chord.api.InvalidInputException;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Copies a caller's objects into values. Given a template, the value that the copy will replace, it
 * reuses every part that is equal, so that writing a whole context allocates only what changed.
 */
public final class Importer {
  private static final Class<?> MAP_OF_ONE = Map.of(1, 1).getClass();
  private static final Class<?> MAP_OF_MANY = Map.of().getClass();

  private final Limits limits;

  /** Counts down a lower bound of the size, so that endless or exploding input ends early. */
  private long budget;

  private Importer(Limits limits) {
    this.limits = limits;
    this.budget = limits.bytes();
  }

  /** Copies any value, or throws {@link InvalidInputException} with the path of what is wrong. */
  public static @Nullable Object value(@Nullable Object source, Limits limits) {
    return run(source, null, limits, false);
  }

  /** Copies what must be a JSON object. */
  public static ObjectValue object(@Nullable Object source, ObjectValue template, Limits limits) {
    return asObject(run(source, template, limits, false));
  }

  /** Copies an object that is known to be one, under the widest limits. */
  public static ObjectValue object(Map<String, ?> source) {
    return source instanceof ObjectValue object
        ? object
        : object(source, ObjectValue.EMPTY, Limits.WIDEST);
  }

  /** Copies an update, whose maps may hold {@link Values#REMOVE}. */
  public static ObjectValue update(@Nullable Object source, Limits limits) {
    return asObject(run(source, null, limits, true));
  }

  private static ObjectValue asObject(@Nullable Object value) {
    if (value instanceof ObjectValue object) {
      return object;
    }
    throw new InvalidInputException("The data must be an object, not " + Values.kind(value));
  }

  private static @Nullable Object run(
      @Nullable Object source, @Nullable Object template, Limits limits, boolean markers) {
    try {
      return new Importer(limits).copy(source, template, limits.depth(), markers);
    } catch (Refusal refusal) {
      throw refusal.explained();
    }
  }

  private @Nullable Object copy(
      @Nullable Object source, @Nullable Object template, int levels, boolean markers) {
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
        throw limits.tooDeep();
      }
      return source;
    } else if (source instanceof Map<?, ?> map) {
      ObjectValue like = template instanceof ObjectValue object ? object : ObjectValue.EMPTY;
      return copyMap(map, like, below(levels), markers);
    } else if (source instanceof Collection<?> items) {
      ListValue like = template instanceof ListValue list ? list : ListValue.EMPTY;
      return copyList(items, like, below(levels));
    } else if (source instanceof Object[] items) {
      return copyList(Arrays.asList(items), ListValue.EMPTY, below(levels));
    } else if (source == Values.REMOVE) {
      if (!markers) {
        throw new Refusal("Chord.REMOVE works only as a value of a Map in an update");
      }
      return source;
    }
    return copy(Binding.toValue(source, limits), template, levels, false);
  }

  private int below(int levels) {
    if (levels == 0) {
      throw limits.tooDeep();
    }
    return levels - 1;
  }

  private void spend(long bytes) {
    budget -= bytes;
    if (budget < 0) {
      throw limits.tooLarge();
    }
  }

  private ObjectValue copyMap(Map<?, ?> map, ObjectValue like, int levels, boolean markers) {
    @Nullable Object[] values = valuesUnderSameKeys(map, like);
    if (values != null) {
      Cursor old = new Cursor(like.root);
      for (int i = 0; i < values.length; i++) {
        try {
          spend(old.key(i).length());
          values[i] = copy(values[i], old.value(i), levels, markers);
        } catch (Refusal refusal) {
          throw refusal.inside(map, old.key(i));
        }
      }
      return like.withRoot(like.root.withValues(values, 0));
    }
    Members members = new Members(map.size());
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      Object name = entry.getKey();
      if (!(name instanceof String key)) {
        String kind = name == null ? "null" : "a " + name.getClass().getName();
        throw new Refusal("A key must be text, not " + kind);
      }
      try {
        spend(key.length());
        members.add(key, copy(entry.getValue(), like.get(key), levels, markers));
      } catch (Refusal refusal) {
        throw refusal.inside(map, key);
      }
    }
    return members.build();
  }

  /** Spares the sorting, for those maps whose {@code get} is known to compare keys exactly. */
  private static @Nullable Object @Nullable [] valuesUnderSameKeys(
      Map<?, ?> map, ObjectValue like) {
    Class<?> type = map.getClass();
    if (like.isEmpty()
        || map.size() != like.size()
        || !(type == HashMap.class
            || type == LinkedHashMap.class
            || type == MAP_OF_ONE
            || type == MAP_OF_MANY)) {
      return null;
    }
    @Nullable Object[] values = new Object[like.size()];
    Cursor old = new Cursor(like.root);
    for (int i = 0; i < values.length; i++) {
      values[i] = map.get(old.key(i));
      if (values[i] == null && !map.containsKey(old.key(i))) {
        return null;
      }
    }
    return values;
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
        values[count] = copy(item, count < like.size() ? old.value(count) : null, levels, false);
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
