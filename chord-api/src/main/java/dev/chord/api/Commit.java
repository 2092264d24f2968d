package dev.chord.api;

/**
 * The result of a write. Deeply immutable.
 *
 * @param context the context as this write left it
 * @param delta what this write changed; empty if nothing
 */
public record Commit(Context context, Delta delta) {

  /** Returns whether the write made a version. Creating an empty context does. */
  public boolean changed() {
    return !context.revision().equals(delta.base().orElse(null));
  }
}
