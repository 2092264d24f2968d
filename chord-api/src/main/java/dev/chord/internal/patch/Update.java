package dev.chord.internal.patch;

import dev.chord.internal.value.Cursor;
import dev.chord.internal.value.Node;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The members of a deep merge, as a chain. Unlike an {@link ObjectValue} it is neither sorted nor
 * measured, which for a small update is much of the work.
 */
public final class Update {
  public static final Update NOTHING = new Update("", null, null);

  private final String key;

  /** A value, an update for the object under the key, or {@link Values#REMOVE}. */
  private final @Nullable Object value;

  private final @Nullable Update rest;

  public Update(String key, @Nullable Object value, @Nullable Update rest) {
    this.key = key;
    this.value = value;
    this.rest = rest;
  }

  /** Returns the update that merges an object in. As in RFC 7396, null may mean removal. */
  public static Update of(ObjectValue object, boolean nullRemoves) {
    Update update = NOTHING;
    Cursor members = new Cursor(object.root);
    for (int i = object.size() - 1; i >= 0; i--) {
      Object value = members.value(i);
      if (value instanceof ObjectValue inner) {
        value = of(inner, nullRemoves);
      }
      update =
          new Update(members.key(i), value == null && nullRemoves ? Values.REMOVE : value, update);
    }
    return update;
  }

  /** Returns the members by key. Each is a value, an update, or {@link Values#REMOVE}. */
  public Map<String, @Nullable Object> members() {
    Map<String, @Nullable Object> members = new TreeMap<>();
    for (Update member = this; member.rest != null; member = member.rest) {
      members.put(member.key, member.value);
    }
    return members;
  }

  /** Merges: objects merge, and anything else replaces. */
  public ObjectValue applyTo(ObjectValue target) {
    Node root = target.root;
    for (Update member = this; member.rest != null; member = member.rest) {
      root = member.merge(root).asRoot(false);
    }
    return target.withRoot(root);
  }

  private Node merge(Node node) {
    if (node.height > 0) {
      int slot = node.slotFor(key);
      return node.withChild(slot, merge(node.child(slot)), false);
    }
    int slot = node.search(key);
    if (!(value instanceof Update inner)) {
      return node.withMember(slot, key, value == Values.REMOVE ? Values.ABSENT : value);
    } else if (slot >= 0 && node.slots[slot] instanceof ObjectValue old) {
      ObjectValue merged = inner.applyTo(old);
      return merged.root == old.root ? node : node.withOtherValue(slot, merged);
    }
    return node.withMember(slot, key, inner.applyTo(ObjectValue.EMPTY));
  }
}
