package dev.chord.spi;

import org.jspecify.annotations.Nullable;

/**
 * A change to one log, conditional on its head. Immutable. A store gets no other kind than these
 * four, unless it declares a later {@link Capability} that says so.
 */
public sealed interface Write {

  /** Returns the context's id. */
  String id();

  /** Returns the mark that the head must have, or null if there must be no log. */
  @Nullable Mark expected();

  /** Returns the entry that becomes the head, or null for a {@link Delete} or {@link Check}. */
  default @Nullable Entry entry() {
    return null;
  }

  /**
   * Adds an entry to the end of the log.
   *
   * @param id the context
   * @param expected the head
   * @param entry the new head
   */
  record Append(String id, Mark expected, Entry entry) implements Write {}

  /**
   * Makes an entry the whole log: creates a context, or swaps its log for a snapshot.
   *
   * @param id the context
   * @param expected the head, or null if there must be no log
   * @param entry the new head
   */
  record Replace(String id, @Nullable Mark expected, Entry entry) implements Write {}

  /**
   * Removes the log. This must work in a store that is full.
   *
   * @param id the context
   * @param expected the head
   */
  record Delete(String id, Mark expected) implements Write {}

  /**
   * Changes nothing, but conflicts like any write. It is how a transaction guards what it has only
   * read.
   *
   * @param id the context
   * @param expected the head, or null if there must be no log
   */
  record Check(String id, @Nullable Mark expected) implements Write {}
}
