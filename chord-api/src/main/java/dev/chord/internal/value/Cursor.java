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

  /** Returns how many entries from here on both cursors read from one and the same leaf. */
  public int sharedAhead(int index, Cursor other, int otherIndex) {
    int slot = seek(index);
    return slot == other.seek(otherIndex) && leaf == other.leaf ? leaf.count - slot : 0;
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
