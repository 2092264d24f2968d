package dev.chord.internal.value;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One chunk of the persistent B-tree behind objects and lists. A leaf holds values and a branch
 * holds nodes. An object's nodes also hold sorted keys: a leaf its own, a branch the first of each
 * child. Replacing a value keeps the key arrays, which is how a diff knows that shapes agree.
 *
 * <p>An edit may return a node that is one too wide; its parent, or {@link #asRoot}, splits it.
 */
public final class Node {
  static final int WIDTH = 32;
  static final String[] NO_KEYS = {};
  static final Node EMPTY = new Node(NO_KEYS, new Object[0], 0, 0, 0, 0);

  public final String[] keys;
  public final @Nullable Object[] slots;
  public final byte height;

  /** At least the depth of the deepest value: removals do not lower it. */
  final short depth;

  public final int count;

  /** The JSON size of the entries, each with a comma. */
  public final long size;

  /** Cached by {@link Values#fingerprint}; a race computes it twice. */
  int fingerprint;

  private Node(
      String[] keys, @Nullable Object[] slots, int height, int depth, int count, long size) {
    this.keys = keys;
    this.slots = slots;
    this.height = (byte) height;
    this.depth = (short) depth;
    this.count = count;
    this.size = size;
  }

  /** Builds a tree, taking over the arrays. */
  static Node of(String[] keys, @Nullable Object[] values) {
    if (values.length <= WIDTH) {
      return values.length == 0 ? EMPTY : of(keys, values, 0);
    }
    Node node = new Node(keys, values, 0, 0, 0, 0);
    while (node.slots.length > WIDTH) {
      Object[] chunks = new Object[(node.slots.length + WIDTH - 1) / WIDTH];
      for (int i = 0; i < chunks.length; i++) {
        chunks[i] = node.slice(i * WIDTH, Math.min((i + 1) * WIDTH, node.slots.length));
      }
      node = branch(chunks);
    }
    return node;
  }

  private static Node of(String[] keys, @Nullable Object[] slots, int height) {
    if (height > 0) {
      return branch(slots);
    }
    long size = slots.length;
    int depth = 0;
    for (Object value : slots) {
      size += Values.size(value);
      depth = Math.max(depth, Values.depthBound(value));
    }
    for (String key : keys) {
      size += Values.size(key) + 1;
    }
    return new Node(keys, slots, 0, depth, slots.length, size);
  }

  private static Node branch(@Nullable Object[] children) {
    if (children.length == 0) {
      return EMPTY;
    }
    Node first = (Node) children[0];
    String[] keys = first.keys.length == 0 ? NO_KEYS : new String[children.length];
    long size = 0;
    int depth = 0;
    int count = 0;
    for (int i = 0; i < children.length; i++) {
      Node child = (Node) children[i];
      size += child.size;
      count += child.count;
      depth = Math.max(depth, child.depth);
      if (keys.length > 0) {
        keys[i] = child.keys[0];
      }
    }
    return new Node(keys, children, first.height + 1, depth, count, size);
  }

  private Node slice(int from, int to) {
    String[] part = keys.length == 0 ? NO_KEYS : Arrays.copyOfRange(keys, from, to);
    return of(part, Arrays.copyOfRange(slots, from, to), height);
  }

  public Node child(int slot) {
    return (Node) slots[slot];
  }

  /** Returns the height of some nodes of one level. */
  public static int height(List<Node> nodes) {
    return nodes.isEmpty() ? 0 : nodes.get(0).height;
  }

  public static List<Node> children(List<Node> nodes) {
    List<Node> children = new ArrayList<>();
    for (Node node : nodes) {
      for (int i = 0; i < node.slots.length; i++) {
        children.add(node.child(i));
      }
    }
    return children;
  }

  /** Returns the key's slot, or {@code -(insertion point) - 1}. */
  public int search(String key) {
    int low = 0;
    int high = keys.length - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = keys[middle].compareTo(key);
      if (order == 0) {
        return middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return -low - 1;
  }

  /** Returns the slot of the child in which the key is or would be. */
  public int slotFor(String key) {
    int found = search(key);
    return found >= 0 ? found : Math.max(0, -found - 2);
  }

  /** Returns the slot of the child that holds an index in the high half, the rest in the low. */
  long locate(int index) {
    if (index < count / 2) {
      int slot = 0;
      for (; index >= child(slot).count; slot++) {
        index -= child(slot).count;
      }
      return (long) slot << 32 | index;
    }
    int slot = slots.length - 1;
    int start = count - child(slot).count;
    while (index < start) {
      start -= child(--slot).count;
    }
    return (long) slot << 32 | (index - start);
  }

  /** Sets or, by {@link Values#ABSENT}, removes a key, given what {@link #search} found. */
  public Node withMember(int found, String key, @Nullable Object value) {
    if (value == Values.ABSENT) {
      return found < 0 ? this : removing(found);
    }
    return found < 0 ? inserting(-found - 1, key, value) : withValue(found, value);
  }

  Node withValue(int slot, @Nullable Object value) {
    return Values.equal(slots[slot], value) ? this : withOtherValue(slot, value);
  }

  /** Replaces a value by one that is known to differ. */
  public Node withOtherValue(int slot, @Nullable Object value) {
    @Nullable Object[] copy = slots.clone();
    copy[slot] = value;
    long grown = Values.size(value) - Values.size(slots[slot]);
    return new Node(keys, copy, 0, Math.max(depth, Values.depthBound(value)), count, size + grown);
  }

  /**
   * Replaces all values by those from {@code offset} on, keeping each chunk that is the same. It
   * may take over the array.
   */
  @SuppressWarnings("ReferenceEquality")
  public Node withValues(@Nullable Object[] values, int offset) {
    @Nullable Object[] copy = null;
    long newSize = size;
    int newDepth = depth;
    for (int i = 0; i < slots.length; i++) {
      Object next = height == 0 ? values[offset] : child(i).withValues(values, offset);
      offset += height == 0 ? 1 : child(i).count;
      if (next != slots[i]) {
        if (copy == null) {
          copy = height == 0 && values.length == count ? values : slots.clone();
        }
        copy[i] = next;
        if (next instanceof Node node) {
          newSize += node.size - child(i).size;
          newDepth = Math.max(newDepth, node.depth);
        } else {
          newSize += Values.size(next) - Values.size(slots[i]);
          newDepth = Math.max(newDepth, Values.depthBound(next));
        }
      }
    }
    return copy == null ? this : new Node(keys, copy, height, newDepth, count, newSize);
  }

  Node inserting(int slot, @Nullable String key, @Nullable Object value) {
    return new Node(
        key == null ? NO_KEYS : splice(keys, slot, 0, key),
        splice(slots, slot, 0, new Object[] {value}),
        0,
        Math.max(depth, Values.depthBound(value)),
        count + 1,
        size + Values.size(value) + 1 + (key == null ? 0 : Values.size(key) + 1));
  }

  Node removing(int slot) {
    if (count == 1) {
      return EMPTY;
    }
    long keySize = keys.length == 0 ? 0 : Values.size(keys[slot]) + 1;
    return new Node(
        keys.length == 0 ? NO_KEYS : splice(keys, slot, 1),
        splice(slots, slot, 1),
        0,
        depth,
        count - 1,
        size - Values.size(slots[slot]) - 1 - keySize);
  }

  /**
   * Swaps a child for its edited form, which it splits, drops or joins to a neighbour as needed.
   */
  @SuppressWarnings("ReferenceEquality")
  public Node withChild(int slot, Node child, boolean appending) {
    Node old = child(slot);
    int width = child.slots.length;
    if (child == old) {
      return this;
    } else if (width == 0) {
      return branch(splice(slots, slot, 1));
    } else if (width > WIDTH) {
      return branch(splice(slots, slot, 1, child.halves(appending)));
    } else if (width < old.slots.length && width < WIDTH / 4 && slots.length > 1) {
      int other = slot == 0 ? 1 : slot - 1;
      if (width + child(other).slots.length <= WIDTH) {
        Node joined = slot == 0 ? child.join(child(other)) : child(other).join(child);
        return branch(splice(slots, Math.min(slot, other), 2, joined));
      }
    }
    @Nullable Object[] copy = slots.clone();
    copy[slot] = child;
    boolean sameKeys = keys.length == 0 || keys[slot] == child.keys[0];
    return new Node(
        sameKeys ? keys : splice(keys, slot, 1, child.keys[0]),
        copy,
        height,
        Math.max(depth, child.depth),
        count + child.count - old.count,
        size + child.size - old.size);
  }

  public Node asRoot(boolean appending) {
    if (slots.length > WIDTH) {
      return branch(halves(appending));
    }
    return height > 0 && slots.length == 1 ? child(0).asRoot(false) : this;
  }

  /** A list that grows at its end leaves full chunks behind it. */
  private Object[] halves(boolean appending) {
    int cut = appending ? WIDTH : slots.length / 2;
    return new Object[] {slice(0, cut), slice(cut, slots.length)};
  }

  private Node join(Node next) {
    return of(
        keys.length == 0 ? NO_KEYS : splice(keys, keys.length, 0, next.keys),
        splice(slots, slots.length, 0, next.slots),
        height);
  }

  @SafeVarargs
  @SuppressWarnings("varargs") // The added elements are only read.
  private static <T extends @Nullable Object> T[] splice(
      T[] array, int at, int dropped, T... added) {
    T[] result = Arrays.copyOf(array, array.length - dropped + added.length);
    System.arraycopy(added, 0, result, at, added.length);
    System.arraycopy(array, at + dropped, result, at + added.length, array.length - at - dropped);
    return result;
  }
}
