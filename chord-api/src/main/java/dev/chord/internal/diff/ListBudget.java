package dev.chord.internal.diff;

import dev.chord.api.Change;
import dev.chord.internal.value.Values;

/** What all the lists of one diff have spent: on searching, and on the bytes of their patches. */
final class ListBudget {
  /** The bytes of the shortest JSON Patch operation on an element, with its comma. */
  static final int LEAST_FRAMING = "{'op':'remove','path':'//0'},".length();

  /** The comparisons that are left for lists which need more than their length earns them. */
  long spareWork = 1 << 19;

  /** How many lists the diff is inside. */
  int depth;

  /** At least the bytes of the JSON Patch for the changes inside lists, without their values. */
  long framing;

  /** The {@link Values#size} of those values. */
  long values;

  void count(Change change) {
    framing +=
        switch (change.action()) {
          case ADDED -> "{'op':'add','path':'','value':},".length();
          case MODIFIED -> "{'op':'replace','path':'','value':},".length();
          case REMOVED -> "{'op':'remove','path':''},".length();
        };
    for (String segment : change.pointer().segments()) {
      framing++;
      for (int i = 0; i < segment.length(); i++) {
        framing += mostBytes(segment.charAt(i));
      }
    }
    values += change.action() == Change.Action.REMOVED ? 0 : Values.size(change.value());
  }

  /** Allows for the escapes of a pointer, of JSON, and of JSON inside a page. */
  private static int mostBytes(char c) {
    return switch (c) {
      case '~', '/', '"', '\\' -> 2;
      case '<', '>', '&', 0x2028, 0x2029 -> 6;
      default -> c < ' ' || Character.isSurrogate(c) ? 6 : c < 0x80 ? 1 : 3;
    };
  }
}
