package dev.chord.internal.value;

import org.jspecify.annotations.Nullable;

/** Reads a tree by position, remembering the last leaf so that nearby reads cost no descent. */
public final class Cursor {
  private final Node root;
  private Node leaf;
  private int start;

  public Cursor(Node root) {
    this.root = root;
    this.leaf = root.height == 0 ? root : Node.EMPTY;
  }

  public String key(int index) {
    int slot = seek(index);
    return leaf.keys[slot];
  }

  public @Nullable Object value(int index) {
    int slot = seek(index);
    return leaf.slots[slot];
  }

  /** Returns a number of entries from here on that both cursors read from the same chunks. */
  public int sharedAhead(int index, Cursor other, int otherIndex) {
    return seek(index) == other.seek(otherIndex) && leaf == other.leaf
        ? sharedAhead(root, index, other.root, otherIndex)
        : 0;
  }

  /** Goes down to the highest chunk that both have here, and on along its shared neighbours. */
  private static int sharedAhead(Node a, int i, Node b, int j) {
    if (a == b) {
      return i == j ? a.count - i : 1;
    } else if (a.height < b.height) {
      return sharedAhead(b, j, a, i);
    }
    long place = a.locate(i);
    int slot = (int) (place >>> 32);
    if (a.height > b.height) {
      return sharedAhead(a.child(slot), (int) place, b, j);
    }
    long otherPlace = b.locate(j);
    int otherSlot = (int) (otherPlace >>> 32);
    int shared = sharedAhead(a.child(slot), (int) place, b.child(otherSlot), (int) otherPlace);
    if (shared == a.child(slot).count - (int) place
        && shared == b.child(otherSlot).count - (int) otherPlace) {
      while (++slot < a.slots.length
          && ++otherSlot < b.slots.length
          && a.slots[slot] == b.slots[otherSlot]) {
        shared += a.child(slot).count;
      }
    }
    return shared;
  }

  private int seek(int index) {
    if (index < start || index >= start + leaf.count) {
      Node node = root;
      int rest = index;
      while (node.height > 0) {
        long place = node.locate(rest);
        node = node.child((int) (place >>> 32));
        rest = (int) place;
      }
      leaf = node;
      start = index - rest;
    }
    return index - start;
  }
}
