package dev.chord.internal.mapview;

import static java.util.Objects.requireNonNull;

import dev.chord.ContextMap;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.binding.Keys;
import dev.chord.internal.mapview.MapSource.Result;
import dev.chord.internal.value.Numbers;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A {@link ContextMap} in which each method is one read or one write of its source. */
public final class MapView<V> extends AbstractMap<String, V> implements ContextMap<V> {
  private final MapSource<V> source;

  public MapView(MapSource<V> source) {
    this.source = source;
  }

  @Override
  public int size() {
    return (int) source.read().values().stream().filter(Objects::nonNull).count();
  }

  @Override
  public boolean isEmpty() {
    return source.read().values().stream().noneMatch(Objects::nonNull);
  }

  @Override
  public boolean containsKey(Object key) {
    return source.read().get(requireNonNull(key, "key")) != null;
  }

  @Override
  public boolean containsValue(Object value) {
    requireNonNull(value, "value");
    return source.read().values().stream().anyMatch(stored -> source.matches(stored, value));
  }

  @Override
  public @Nullable V get(Object key) {
    return source.get(source.read(), key);
  }

  @Override
  public V getOrThrow(String key) {
    return source.orThrow(key, get(key));
  }

  @Override
  public Map<String, V> getAll(Collection<String> keys) {
    return pick(source.read(), List.copyOf(keys));
  }

  private Map<String, V> pick(ObjectValue object, List<String> keys) {
    Map<String, V> found = new LinkedHashMap<>();
    for (String key : keys) {
      V value = source.get(object, key);
      if (value != null) {
        found.put(key, value);
      }
    }
    return Collections.unmodifiableMap(found);
  }

  @Override
  public @Nullable V put(String key, V value) {
    return swap(key, value, true, true);
  }

  @Override
  public @Nullable V putIfAbsent(String key, V value) {
    return swap(key, value, true, false);
  }

  @Override
  public @Nullable V replace(String key, V value) {
    return swap(key, value, false, true);
  }

  private @Nullable V swap(String key, V value, boolean ifAbsent, boolean ifPresent) {
    requireNonNull(key, "key");
    Object stored = source.stored(requireNonNull(value, "value"));
    return source.write(
        object -> {
          V old = source.get(object, key);
          boolean writes = old == null ? ifAbsent : ifPresent;
          return new Result<>(writes ? object.with(key, stored) : object, old);
        });
  }

  @Override
  public boolean replace(String key, V oldValue, V newValue) {
    requireNonNull(oldValue, "oldValue");
    return swapIf(key, oldValue, source.stored(requireNonNull(newValue, "newValue")));
  }

  @Override
  public boolean remove(Object key, @Nullable Object value) {
    return requireNonNull(key, "key") instanceof String text
        && value != null
        && swapIf(text, value, Values.ABSENT);
  }

  private boolean swapIf(String key, Object expected, @Nullable Object stored) {
    requireNonNull(key, "key");
    return always(
        object ->
            source.matches(object.get(key), expected)
                ? new Result<>(object.with(key, stored), true)
                : new Result<>(object, false));
  }

  @Override
  public @Nullable V remove(Object key) {
    return requireNonNull(key, "key") instanceof String text
        ? split(List.of(text)).get(text)
        : null;
  }

  @Override
  public Map<String, V> split(Collection<String> keys) {
    List<String> names = List.copyOf(keys);
    return always(object -> new Result<>(without(object, names), pick(object, names)));
  }

  @Override
  public int removeAll(Collection<String> keys) {
    Set<String> names = Set.copyOf(keys);
    return always(
        object -> {
          long count = names.stream().filter(key -> object.get(key) != null).count();
          return new Result<>(without(object, names), (int) count);
        });
  }

  private static ObjectValue without(ObjectValue object, Collection<String> keys) {
    for (String key : keys) {
      object = object.with(key, Values.ABSENT);
    }
    return object;
  }

  @Override
  public void clear() {
    source.write(object -> new Result<>(ObjectValue.EMPTY, null));
  }

  @Override
  public void putAll(Map<? extends String, ? extends V> entries) {
    Map<String, @Nullable Object> copies = new LinkedHashMap<>();
    entries.forEach(
        (key, value) ->
            copies.put(requireNonNull(key, "key"), source.stored(requireNonNull(value, "value"))));
    source.write(
        object -> {
          for (Entry<String, @Nullable Object> entry : copies.entrySet()) {
            object = object.with(entry.getKey(), entry.getValue());
          }
          return new Result<>(object, null);
        });
  }

  @Override
  public void replaceAll(BiFunction<? super String, ? super V, ? extends V> function) {
    requireNonNull(function, "function");
    source.write(
        object -> {
          ObjectValue next = object;
          for (Entry<String, @Nullable Object> entry : object.entrySet()) {
            Object stored = entry.getValue();
            if (stored != null) {
              V value = requireNonNull(function.apply(entry.getKey(), source.typed(stored)));
              next = next.with(entry.getKey(), source.stored(value));
            }
          }
          return new Result<>(next, null);
        });
  }

  @Override
  public @Nullable V compute(
      String key, BiFunction<? super String, ? super @Nullable V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    return remap(key, true, true, old -> function.apply(key, old));
  }

  @Override
  @SuppressWarnings(
      "NullAway") // As in every map, a function that gives null makes the result null.
  public @Nullable V computeIfAbsent(
      String key, Function<? super String, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    return remap(key, true, false, old -> function.apply(key));
  }

  @Override
  public @Nullable V computeIfPresent(
      String key, BiFunction<? super String, ? super V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    return remap(key, false, true, old -> function.apply(key, requireNonNull(old)));
  }

  @Override
  public @Nullable V merge(
      String key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    requireNonNull(value, "value");
    requireNonNull(function, "function");
    return remap(key, true, true, old -> old == null ? value : function.apply(old, value));
  }

  @Override
  public V updateOrThrow(String key, UnaryOperator<V> function) {
    requireNonNull(function, "function");
    V value = computeIfPresent(key, (unused, old) -> requireNonNull(function.apply(old), "result"));
    return source.orThrow(key, value);
  }

  private @Nullable V remap(
      String key, boolean ifAbsent, boolean ifPresent, UnaryOperator<@Nullable V> function) {
    requireNonNull(key, "key");
    return source.write(
        object -> {
          V old = source.get(object, key);
          if (!(old == null ? ifAbsent : ifPresent)) {
            return new Result<>(object, old);
          }
          V next = function.apply(old);
          boolean stays = old == null && next == null;
          return new Result<>(stays ? object : object.with(key, source.stored(next)), next);
        });
  }

  @Override
  public long increment(String key, long amount, long start) {
    requireNonNull(key, "key");
    return always(
        object -> {
          Object old = Objects.requireNonNullElse(object.get(key), start);
          Number sum = Numbers.isWhole(old) ? Numbers.add((Number) old, amount) : null;
          if (!(sum instanceof Integer || sum instanceof Long)) {
            throw new InvalidInputException(
                "The value of "
                    + Values.quote(key)
                    + ", and its sum, must be whole and fit a long");
          }
          return new Result<>(object.with(key, sum), requireNonNull(sum).longValue());
        });
  }

  <T> T always(Function<ObjectValue, Result<T>> function) {
    return requireNonNull(source.write(function));
  }

  @Override
  public Set<String> keySet() {
    return new MapSets<>(this, source).new Keys();
  }

  @Override
  public Collection<V> values() {
    return new MapSets<>(this, source).new Items();
  }

  @Override
  public Set<Entry<String, V>> entrySet() {
    return new MapSets<>(this, source).new Entries();
  }
}
