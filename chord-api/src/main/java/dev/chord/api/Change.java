package dev.chord.api;

import org.jspecify.annotations.Nullable;

/**
 * One step of a {@link Delta}. Steps apply in order, as in JSON Patch: an index in a pointer counts
 * in the list as the earlier steps left it.
 *
 * @param action what happened
 * @param pointer where
 * @param oldValue what was there; null for an addition
 * @param value what is there now; null for a removal
 */
public record Change(
    Action action, Pointer pointer, @Nullable Object oldValue, @Nullable Object value) {

  /** What a change does. There will be no other action. */
  public enum Action {
    /** A key was added to an object, or an element inserted into a list. */
    ADDED,
    /** A value was replaced. */
    MODIFIED,
    /** A key or element was removed. */
    REMOVED
  }
}
