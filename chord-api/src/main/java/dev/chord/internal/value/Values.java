package dev.chord.internal.value;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.chord.api.InvalidInputException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What can be asked of any value. */
public final class Values {
  /** Stands for no value, where null is one. It is never inside a tree. */
  public static final Object ABSENT = Marker.ABSENT;

  /** Removes a key in an update. It is never inside a tree either. */
  public static final Object REMOVE = Marker.REMOVE;

  private enum Marker {
    ABSENT,
    REMOVE;

    /** Keeps a marker inside a record or POJO from being stored as its name. */
    @JsonValue
    @SuppressWarnings({"unused", "DoNotCallSuggester"})
    Object refuse() {
      throw new InvalidInputException("Chord.REMOVE works only as a value of a Map in an update");
    }
  }

  private Values() {}

  /**
   * Returns the bytes of the value as compact UTF-8 JSON, with escapes counted as what they stand
   * for and a double as 8.
   */
  public static long size(@Nullable Object value) {
    if (value instanceof String text) {
      return utf8Length(text) + 2;
    } else if (value instanceof ObjectValue object) {
      return Math.max(2, object.root.size + 1);
    } else if (value instanceof ListValue list) {
      return Math.max(2, list.root.size + 1);
    } else if (value instanceof Number number) {
      return Numbers.size(number);
    }
    return value instanceof Boolean flag && !flag ? 5 : 4;
  }

  /** Returns the text's length in UTF-8. */
  public static long utf8Length(String text) {
    long length = text.length();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= 0x80) {
        length += c < 0x800 || Character.isSurrogate(c) ? 1 : 2;
      }
    }
    return length;
  }

  /** Returns whether the char at an index is a surrogate that lacks its other half. */
  public static boolean isLoneSurrogate(String text, int index) {
    char c = text.charAt(index);
    if (Character.isHighSurrogate(c)) {
      return index + 1 == text.length() || !Character.isLowSurrogate(text.charAt(index + 1));
    }
    return Character.isLowSurrogate(c)
        && (index == 0 || !Character.isHighSurrogate(text.charAt(index - 1)));
  }

  static int depthBound(@Nullable Object value) {
    Node root = rootOf(value);
    return root == null ? 0 : root.depth + 1;
  }

  /** Returns whether objects and lists nest more than {@code levels} deep. */
  public static boolean isDeeperThan(@Nullable Object value, int levels) {
    Node root = rootOf(value);
    return root != null && (levels <= 0 || holdsDeeperThan(root, levels - 1));
  }

  private static boolean holdsDeeperThan(Node node, int levels) {
    if (node.depth > levels) {
      for (Object slot : node.slots) {
        if (slot instanceof Node child
            ? holdsDeeperThan(child, levels)
            : isDeeperThan(slot, levels)) {
          return true;
        }
      }
    }
    return false;
  }

  public static @Nullable Node rootOf(@Nullable Object value) {
    if (value instanceof ObjectValue object) {
      return object.root;
    }
    return value instanceof ListValue list ? list.root : null;
  }

  /** Returns whether two values are equal; mostly without looking inside those that differ. */
  public static boolean equal(@Nullable Object a, @Nullable Object b) {
    if (a == b) {
      return true;
    } else if (a == null || b == null || a.getClass() != b.getClass()) {
      return false;
    }
    Node left = rootOf(a);
    Node right = rootOf(b);
    if (left == null || right == null) {
      return a.equals(b);
    }
    return left.count == right.count && left.size == right.size && sameEntries(left, right);
  }

  /** Recurses as deep as the values nest, so it and its callers keep their frames few. */
  @SuppressWarnings("ReferenceEquality")
  private static boolean sameEntries(Node left, Node right) {
    if (left == right) {
      return true;
    }
    if (left.height == 0 && right.height == 0) {
      if (left.keys != right.keys && !Arrays.equals(left.keys, right.keys)) {
        return false;
      }
      // Comparing a small leaf is cheaper than taking its fingerprint.
      if (left.depth > 0 && fingerprint(left) != fingerprint(right)) {
        return false;
      }
      for (int i = 0; i < left.count; i++) {
        if (!equal(left.slots[i], right.slots[i])) {
          return false;
        }
      }
      return true;
    }
    if (fingerprint(left) != fingerprint(right)) {
      return false;
    }
    Cursor a = new Cursor(left);
    Cursor b = new Cursor(right);
    for (int i = 0; i < left.count; i++) {
      if ((left.keys.length > 0 && !a.key(i).equals(b.key(i))) || !equal(a.value(i), b.value(i))) {
        return false;
      }
    }
    return true;
  }

  /** Returns a hash that is cached chunk by chunk, and does not depend on the chunking. */
  public static int fingerprint(@Nullable Object value) {
    Node root = rootOf(value);
    return root != null ? fingerprint(root) : value == null ? 1 : value.hashCode();
  }

  private static int fingerprint(Node node) {
    int sum = node.fingerprint;
    if (sum == 0) {
      for (int i = 0; i < node.slots.length; i++) {
        if (node.height > 0) {
          sum += fingerprint(node.child(i));
        } else {
          int key = node.keys.length == 0 ? 7 : node.keys[i].hashCode();
          int mixed = (key * 0x01000193 + fingerprint(node.slots[i])) * 0x9E3779B9;
          sum += mixed ^ (mixed >>> 15);
        }
      }
      node.fingerprint = sum;
    }
    return sum;
  }

  /** Names the value's kind for a message, which must not hold the value. */
  public static String kind(@Nullable Object value) {
    if (value == null) {
      return "null";
    } else if (value instanceof ObjectValue) {
      return "an object";
    } else if (value instanceof ListValue) {
      return "a list";
    } else if (value instanceof Number) {
      return "a number";
    }
    return value instanceof String ? "text" : value instanceof Boolean ? "a boolean" : "nothing";
  }

  /** Quotes a user's text for a message: short, and on one line. */
  public static String quote(Object text) {
    String whole = text.toString();
    StringBuilder quoted = new StringBuilder("'");
    for (int i = 0; i < Math.min(whole.length(), 200); i++) {
      char c = whole.charAt(i);
      if (Character.isISOControl(c)) {
        quoted.append(String.format("\\u%04x", (int) c));
      } else {
        quoted.append(c);
      }
    }
    return quoted.append(whole.length() > 200 ? "...'" : "'").toString();
  }

  static UnsupportedOperationException immutable() {
    return new UnsupportedOperationException("Chord's data is immutable: change a copy of it");
  }
}
