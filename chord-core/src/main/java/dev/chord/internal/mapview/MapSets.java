package dev.chord.internal.mapview;

import dev.chord.internal.mapview.MapSource.Result;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A map view's keys, values and entries. Each bulk removal is one write. */
record MapSets<V>(MapView<V> map, MapSource<V> source) {

  private abstract class View<E> extends AbstractCollection<E> {

    abstract E element(String key, Object stored);

    @Override
    public int size() {
      return map.size();
    }

    @Override
    public boolean isEmpty() {
      return map.isEmpty();
    }

    @Override
    public void clear() {
      map.clear();
    }

    @Override
    public Iterator<E> iterator() {
      Iterator<Map.Entry<String, @Nullable Object>> entries =
          source.read().entrySet().stream().filter(entry -> entry.getValue() != null).iterator();
      return new Iterator<>() {
        private @Nullable String last;

        @Override
        public boolean hasNext() {
          return entries.hasNext();
        }

        @Override
        public E next() {
          Map.Entry<String, @Nullable Object> entry = entries.next();
          last = entry.getKey();
          return element(entry.getKey(), Objects.requireNonNull(entry.getValue()));
        }

        @Override
        public void remove() {
          if (last == null) {
            throw new IllegalStateException("There is no element to remove");
          }
          map.removeAll(Set.of(last));
          last = null;
        }
      };
    }

    /** Unsized: the size could be that of another version than the elements. */
    @Override
    public Spliterator<E> spliterator() {
      int distinct = this instanceof Set ? Spliterator.DISTINCT : 0;
      return Spliterators.spliteratorUnknownSize(
          iterator(), Spliterator.CONCURRENT | Spliterator.NONNULL | distinct);
    }

    @Override
    public boolean removeIf(Predicate<? super E> test) {
      Objects.requireNonNull(test, "test");
      return map.always(
          object -> {
            ObjectValue rest = object;
            for (Map.Entry<String, @Nullable Object> entry : object.entrySet()) {
              Object stored = entry.getValue();
              if (stored != null && test.test(element(entry.getKey(), stored))) {
                rest = rest.with(entry.getKey(), Values.ABSENT);
              }
            }
            return new Result<>(rest, rest.size() < object.size());
          });
    }

    @Override
    public boolean removeAll(Collection<?> elements) {
      return removeIf(elements::contains);
    }

    @Override
    public boolean retainAll(Collection<?> elements) {
      Objects.requireNonNull(elements, "elements");
      return removeIf(element -> !elements.contains(element));
    }
  }

  private abstract class SetView<E> extends View<E> implements Set<E> {

    private Set<E> copy() {
      Set<E> copy = new HashSet<>();
      forEach(copy::add);
      return copy;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Set<?> && copy().equals(other);
    }

    @Override
    public int hashCode() {
      return copy().hashCode();
    }
  }

  final class Keys extends SetView<String> {

    @Override
    String element(String key, Object stored) {
      return key;
    }

    @Override
    public boolean contains(Object key) {
      return map.containsKey(key);
    }

    @Override
    public boolean remove(Object key) {
      return Objects.requireNonNull(key, "key") instanceof String text
          && map.removeAll(Set.of(text)) > 0;
    }
  }

  final class Items extends View<V> {

    @Override
    V element(String key, Object stored) {
      return source.typed(stored);
    }

    @Override
    public boolean contains(Object value) {
      return map.containsValue(value);
    }

    /** A key is removed only while it still holds the value. */
    @Override
    public boolean remove(@Nullable Object value) {
      return source.read().entrySet().stream()
          .anyMatch(
              entry ->
                  source.matches(entry.getValue(), value) && map.remove(entry.getKey(), value));
    }
  }

  final class Entries extends SetView<Map.Entry<String, V>> {

    @Override
    Map.Entry<String, V> element(String key, Object stored) {
      return new AbstractMap.SimpleEntry<>(key, source.typed(stored)) {
        private static final long serialVersionUID = 1L;

        @Override
        public V setValue(V value) {
          map.put(key, value);
          return super.setValue(value);
        }
      };
    }

    @Override
    public boolean contains(@Nullable Object other) {
      return other instanceof Map.Entry<?, ?> entry
          && source.matches(source.read().get(entry.getKey()), entry.getValue());
    }

    @Override
    public boolean remove(@Nullable Object other) {
      return other instanceof Map.Entry<?, ?> entry
          && entry.getKey() != null
          && map.remove(entry.getKey(), entry.getValue());
    }
  }
}
