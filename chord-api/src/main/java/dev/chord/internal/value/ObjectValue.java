package dev.chord.internal.value;

import dev.chord.api.Context;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** An immutable JSON object, with its keys in {@link String#compareTo} order. */
public final class ObjectValue extends FrozenMap {
  public static final ObjectValue EMPTY = new ObjectValue(Node.EMPTY);

  public final Node root;

  private ObjectValue(Node root) {
    this.root = root;
  }

  /** Returns a context's data; empty if there is no context. */
  public static ObjectValue of(@Nullable Context context) {
    return context == null ? EMPTY : (ObjectValue) context.data();
  }

  /** Builds an object of strictly ascending keys and their values, taking over the arrays. */
  public static ObjectValue ofSorted(String[] keys, @Nullable Object[] values) {
    return EMPTY.withRoot(Node.of(keys, values));
  }

  public ObjectValue withRoot(Node next) {
    return next == root ? this : next.count == 0 ? EMPTY : new ObjectValue(next);
  }

  /** Returns the key's value, or {@link Values#ABSENT}. */
  public @Nullable Object find(String key) {
    Node node = root;
    while (node.height > 0) {
      node = node.child(node.slotFor(key));
    }
    int slot = node.search(key);
    return slot < 0 ? Values.ABSENT : node.slots[slot];
  }

  /** Returns this object with the key set to a value, or removed by {@link Values#ABSENT}. */
  public ObjectValue with(String key, @Nullable Object value) {
    return withRoot(with(root, key, value).asRoot(false));
  }

  private static Node with(Node node, String key, @Nullable Object value) {
    if (node.height > 0) {
      int slot = node.slotFor(key);
      return node.withChild(slot, with(node.child(slot), key, value), false);
    }
    return node.withMember(node.search(key), key, value);
  }

  @Override
  public int size() {
    return root.count;
  }

  @Override
  public boolean isEmpty() {
    return root.count == 0;
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return key instanceof String text && find(text) != Values.ABSENT;
  }

  @Override
  public boolean containsValue(@Nullable Object value) {
    return values().contains(value);
  }

  @Override
  public @Nullable Object get(@Nullable Object key) {
    Object value = key instanceof String text ? find(text) : null;
    return value == Values.ABSENT ? null : value;
  }

  @Override
  public void forEach(BiConsumer<? super String, ? super @Nullable Object> action) {
    Cursor cursor = new Cursor(root);
    for (int i = 0; i < root.count; i++) {
      action.accept(cursor.key(i), cursor.value(i));
    }
  }

  @Override
  public Set<String> keySet() {
    return Collections.unmodifiableSet(new View().keySet());
  }

  @Override
  public Collection<@Nullable Object> values() {
    return Collections.unmodifiableCollection(new View().values());
  }

  @Override
  public Set<Entry<String, @Nullable Object>> entrySet() {
    return Collections.unmodifiableSet(new Entries());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ObjectValue ? Values.equal(this, other) : new View().equals(other);
  }

  @Override
  public int hashCode() {
    return new View().hashCode();
  }

  @Override
  public String toString() {
    return new View().toString();
  }

  /**
   * Lends the JDK's map methods without the two fields that extending it would cost each object.
   */
  private final class View extends AbstractMap<String, @Nullable Object> {
    @Override
    public Set<Entry<String, @Nullable Object>> entrySet() {
      return new Entries();
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
      return ObjectValue.this.containsKey(key);
    }
  }

  private final class Entries extends AbstractSet<Entry<String, @Nullable Object>> {
    @Override
    public int size() {
      return root.count;
    }

    @Override
    public boolean contains(@Nullable Object other) {
      return other instanceof Entry<?, ?> entry
          && entry.getKey() instanceof String key
          && Objects.equals(find(key), entry.getValue());
    }

    @Override
    public Iterator<Entry<String, @Nullable Object>> iterator() {
      Cursor cursor = new Cursor(root);
      return new Iterator<>() {
        private int next;

        @Override
        public boolean hasNext() {
          return next < root.count;
        }

        @Override
        public Entry<String, @Nullable Object> next() {
          if (!hasNext()) {
            throw new NoSuchElementException();
          }
          return new AbstractMap.SimpleImmutableEntry<>(cursor.key(next), cursor.value(next++));
        }
      };
    }
  }
}
