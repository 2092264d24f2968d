package dev.chord.internal.value;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The heap that one version of an object adds to another, and the heap that it lets go. Measuring
 * skips what both share, so it costs what changed.
 *
 * <p>The figures follow HotSpot's layout, and err upwards: a key or a value that occurs in several
 * places is counted in each. For any two objects, {@code added - dropped} is exactly the difference
 * of their whole weights, so a running total never drifts.
 */
public final class HeapChange {
  /** HotSpot sets this property if references take 4 bytes. */
  private static final int REFERENCE =
      System.getProperty("java.vm.compressedOopsMode") == null ? 8 : 4;

  /** How far ahead a shared chunk or element is looked for. */
  private static final int LOOKAHEAD = 2 * Node.WIDTH;

  private long added;
  private long dropped;

  private HeapChange() {}

  public static HeapChange between(Node before, Node after) {
    HeapChange change = new HeapChange();
    change.nodes(before, after);
    return change;
  }

  public long added() {
    return added;
  }

  public long dropped() {
    return dropped;
  }

  /** Returns the whole weight of a value or a chunk. */
  public static long weigh(@Nullable Object value) {
    if (value instanceof Node node) {
      long bytes = own(node);
      for (Object slot : node.slots) {
        bytes += weigh(slot);
      }
      for (int i = 0; node.height == 0 && i < node.keys.length; i++) {
        bytes += weigh(node.keys[i]);
      }
      return bytes;
    } else if (value instanceof String text) {
      return object(6, 1) + array(isLatin1(text) ? text.length() : 2L * text.length());
    } else if (value instanceof Integer number) {
      return number == number.byteValue() ? 0 : object(4, 0); // The JDK shares small ones.
    } else if (value instanceof BigInteger || value instanceof BigDecimal) {
      // The digits in binary, and the text that a BigDecimal keeps.
      return 144 + array(2 * Values.size(value));
    } else if (value instanceof Number) {
      return object(8, 0);
    }
    Node root = Values.rootOf(value);
    return root == null || root.count == 0 ? 0 : wrapper(value) + weigh(root);
  }

  /** Returns the size of an object with so many bytes of primitives, and so many references. */
  public static long object(int primitives, int references) {
    return (12L + primitives + (long) references * REFERENCE + 7) & ~7L;
  }

  private static long array(long bytes) {
    return (16 + bytes + 7) & ~7L;
  }

  private static long wrapper(@Nullable Object container) {
    return object(container instanceof ListValue ? 4 : 0, 1);
  }

  private static long own(Node node) {
    return object(19, 2) + array((long) REFERENCE * node.slots.length) + keyArray(node);
  }

  private static long keyArray(Node node) {
    return node.keys.length == 0 ? 0 : array((long) REFERENCE * node.keys.length);
  }

  private static boolean isLatin1(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xff) {
        return false;
      }
    }
    return true;
  }

  @SuppressWarnings("ReferenceEquality")
  private void values(@Nullable Object old, @Nullable Object value) {
    if (old == value) {
      return;
    }
    Node a = Values.rootOf(old);
    Node b = Values.rootOf(value);
    if (a != null
        && b != null
        && a.count > 0
        && b.count > 0
        && old instanceof ListValue == value instanceof ListValue) {
      dropped += wrapper(old);
      added += wrapper(value);
      nodes(a, b);
    } else {
      dropped += weigh(old);
      added += weigh(value);
    }
  }

  private void nodes(Node a, Node b) {
    if (a == b) {
      return;
    } else if (!lineUp(a, b)) {
      reshaped(List.of(a), List.of(b), a.keys.length > 0 || b.keys.length > 0);
      return;
    }
    dropped += own(a) - keyArray(a);
    added += own(b) - keyArray(b);
    for (int i = 0; i < a.slots.length; i++) {
      if (a.height > 0) {
        nodes(a.child(i), b.child(i));
      } else {
        values(a.slots[i], b.slots[i]);
      }
    }
  }

  /** Returns whether the slots of two chunks stand for the same places. */
  @SuppressWarnings("ReferenceEquality")
  private static boolean lineUp(Node a, Node b) {
    if (a.keys != b.keys || a.height != b.height || a.slots.length != b.slots.length) {
      return false;
    }
    int differences = 0;
    for (int i = 0; a.keys.length == 0 && i < a.slots.length; i++) {
      if (a.slots[i] != b.slots[i]) {
        if (a.height > 0 && a.child(i).count != b.child(i).count) {
          return false;
        }
        differences++;
      }
    }
    return a.height > 0 || differences <= 1;
  }

  /** Goes down level by level, leaving out the chunks that both sides have. */
  private void reshaped(List<Node> left, List<Node> right, boolean keyed) {
    while (Node.height(left) > 0 || Node.height(right) > 0) {
      int level = Math.max(Node.height(left), Node.height(right));
      if (Node.height(left) == level) {
        dropped += own(left);
        left = Node.children(left);
      }
      if (Node.height(right) == level) {
        added += own(right);
        right = Node.children(right);
      }
      List<Node> olds = new ArrayList<>();
      List<Node> news = new ArrayList<>();
      forUnshared(
          left,
          right,
          (someOlds, someNews) -> {
            olds.addAll(someOlds);
            news.addAll(someNews);
          });
      left = olds;
      right = news;
    }
    dropped += own(left);
    added += own(right);
    if (keyed) {
      members(left, right);
    } else {
      forUnshared(elements(left), elements(right), this::inTurn);
    }
  }

  private static long own(List<Node> nodes) {
    long bytes = 0;
    for (Node node : nodes) {
      bytes += own(node);
    }
    return bytes;
  }

  private static List<@Nullable Object> elements(List<Node> leaves) {
    List<@Nullable Object> elements = new ArrayList<>();
    leaves.forEach(leaf -> elements.addAll(Arrays.asList(leaf.slots)));
    return elements;
  }

  private void inTurn(List<@Nullable Object> olds, List<@Nullable Object> news) {
    for (int i = 0; i < Math.max(olds.size(), news.size()); i++) {
      values(i < olds.size() ? olds.get(i) : null, i < news.size() ? news.get(i) : null);
    }
  }

  private void members(List<Node> left, List<Node> right) {
    Leaves a = new Leaves(left);
    Leaves b = new Leaves(right);
    while (a.hasMore() || b.hasMore()) {
      int order = a.compareKeys(b);
      values(order <= 0 ? a.key() : null, order >= 0 ? b.key() : null);
      values(order <= 0 ? a.take() : null, order >= 0 ? b.take() : null);
    }
  }

  /** Gives the action the stretches between the items that both lists have. */
  private static <T extends @Nullable Object> void forUnshared(
      List<T> olds, List<T> news, BiConsumer<List<T>, List<T>> action) {
    int from = 0;
    int to = 0;
    for (int i = 0; i < olds.size(); i++) {
      int missed = i - from;
      // Far into a changed stretch, an occasional look ahead is enough to find its end.
      boolean looks = missed < LOOKAHEAD || missed % 16 == 0;
      int j = looks ? indexOf(olds.get(i), news, to, to + LOOKAHEAD) : -1;
      j = j >= 0 ? j : indexOf(olds.get(i), news, to + missed, to + missed + 1);
      if (j >= 0) {
        if (i > from || j > to) {
          action.accept(olds.subList(from, i), news.subList(to, j));
        }
        from = i + 1;
        to = j + 1;
      }
    }
    action.accept(olds.subList(from, olds.size()), news.subList(to, news.size()));
  }

  private static int indexOf(@Nullable Object item, List<?> items, int from, int to) {
    for (int i = from; i < Math.min(to, items.size()); i++) {
      if (items.get(i) == item) {
        return i;
      }
    }
    return -1;
  }
}
