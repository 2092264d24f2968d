package dev.chord.tree;

import org.jspecify.annotations.Nullable;

/** Deep merges: objects merge, and anything else replaces. */
public final class Merge {
  private Merge() {}

  /** Merges an update, in which {@link Values#REMOVE} removes a key. */
  public static ObjectValue update(ObjectValue target, ObjectValue update) {
    return merge(target, update, Values.REMOVE);
  }

  /** Merges as RFC 7396 does, where null removes a key. */
  public static ObjectValue mergePatch(ObjectValue target, ObjectValue patch) {
    return merge(target, patch, null);
  }

  @SuppressWarnings("ReferenceEquality")
  private static ObjectValue merge(
      ObjectValue target, ObjectValue patch, @Nullable Object remover) {
    // Into nothing, the patch itself is the result, once its removers are out.
    ObjectValue result = target.isEmpty() ? patch : target;
    Cursor entries = new Cursor(patch.root);
    for (int i = 0; i < patch.size(); i++) {
      String key = entries.key(i);
      Object value = entries.value(i);
      if (value == remover) {
        value = Values.ABSENT;
      } else if (value instanceof ObjectValue inner) {
        ObjectValue into = target.find(key) instanceof ObjectValue old ? old : ObjectValue.EMPTY;
        value = merge(into, inner, remover);
      }
      if (!target.isEmpty() || value != entries.value(i)) {
        result = result.with(key, value);
      }
    }
    return result;
  }
}
