package dev.chord.api;

import com.fasterxml.jackson.annotation.JsonValue;

/**
 * The result of a write. Any Jackson mapper writes it as {@link Json#write} does. Deeply immutable.
 *
 * @param context the context as this write left it
 * @param delta what this write changed; empty if nothing
 */
public record Commit(Context context, Delta delta) {

  /** Returns whether the write made a version. Creating an empty context does. */
  public boolean changed() {
    return !context.revision().equals(delta.base().orElse(null));
  }

  /** Returns the commit of a write that was not applied, because its key had been. */
  public static Commit repeat(Context head) {
    return new Commit(head, new Delta(head, head, true));
  }

  /**
   * Returns whether an edit with this one's {@code once} key had been applied before. The context
   * is then the current one, which later writes may have changed, and the delta is empty.
   */
  public boolean isRepeat() {
    return delta.repeat;
  }

  @JsonValue
  Object wireForm() {
    return Bridge.wireForm(this);
  }
}
