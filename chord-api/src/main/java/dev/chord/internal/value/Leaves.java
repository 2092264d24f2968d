package dev.chord.internal.value;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks the entries of several leaves of an object. */
public final class Leaves {
  private final List<Node> nodes;
  private int node;
  private int slot;

  public Leaves(List<Node> nodes) {
    this.nodes = nodes;
  }

  public boolean hasMore() {
    return node < nodes.size() && slot < nodes.get(node).count;
  }

  public String key() {
    return nodes.get(node).keys[slot];
  }

  /** Compares the next keys. A walk that has ended comes last. */
  public int compareKeys(Leaves other) {
    return !hasMore() ? 1 : !other.hasMore() ? -1 : key().compareTo(other.key());
  }

  public @Nullable Object take() {
    Node leaf = nodes.get(node);
    Object value = leaf.slots[slot++];
    if (slot == leaf.count) {
      node++;
      slot = 0;
    }
    return value;
  }
}
