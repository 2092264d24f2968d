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

  @JsonValue
  Object wireForm() {
    return Bridge.wireForm(this);
  }
}
