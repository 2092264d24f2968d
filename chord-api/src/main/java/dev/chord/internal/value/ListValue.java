package dev.chord.internal.value;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** An immutable JSON array. */
public final class ListValue extends FrozenList implements RandomAccess {
  public static final ListValue EMPTY = new ListValue(Node.EMPTY);

  public final Node root;

  private ListValue(Node root) {
    this.root = root;
  }

  /** Builds a list of values, taking over the array. */
  public static ListValue of(@Nullable Object[] values) {
    return EMPTY.withRoot(Node.of(Node.NO_KEYS, values));
  }

  public ListValue withRoot(Node next) {
    return next == root ? this : next.count == 0 ? EMPTY : new ListValue(next);
  }

  /** Returns this list with an element replaced by a value, or removed by {@link Values#ABSENT}. */
  public ListValue with(int index, @Nullable Object value) {
    return withRoot(with(root, Objects.checkIndex(index, size()), value).asRoot(false));
  }

  private static Node with(Node node, int index, @Nullable Object value) {
    if (node.height == 0) {
      return value == Values.ABSENT ? node.removing(index) : node.withValue(index, value);
    }
    long place = node.locate(index);
    int slot = (int) (place >>> 32);
    return node.withChild(slot, with(node.child(slot), (int) place, value), false);
  }

  /** Returns this list with a value inserted before an index, which may be the size. */
  public ListValue inserting(int index, @Nullable Object value) {
    boolean appending = Objects.checkIndex(index, size() + 1) == size();
    return withRoot(inserting(root, index, value, appending).asRoot(appending));
  }

  private static Node inserting(Node node, int index, @Nullable Object value, boolean appending) {
    if (node.height == 0) {
      return node.inserting(index, null, value);
    }
    long place = node.locate(index);
    int slot = (int) (place >>> 32);
    Node child = inserting(node.child(slot), (int) place, value, appending);
    return node.withChild(slot, child, appending);
  }

  @Override
  public int size() {
    return root.count;
  }

  @Override
  public @Nullable Object get(int index) {
    return new Cursor(root).value(Objects.checkIndex(index, size()));
  }

  @Override
  public Iterator<@Nullable Object> iterator() {
    Cursor cursor = new Cursor(root);
    return new Iterator<>() {
      private int next;

      @Override
      public boolean hasNext() {
        return next < root.count;
      }

      @Override
      public @Nullable Object next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return cursor.value(next++);
      }
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ListValue ? Values.equal(this, other) : super.equals(other);
  }

  @Override
  @SuppressWarnings("RedundantOverride") // It goes with equals.
  public int hashCode() {
    return super.hashCode();
  }
}
