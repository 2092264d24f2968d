package dev.chord.spi;

import java.util.List;

/** A store's answer to a read: no log, nothing new, or entries up to the head. Immutable. */
public final class Log {
  private static final Log ABSENT = new Log(List.of());
  private static final Log UNCHANGED = new Log(List.of());

  private final List<Entry> entries;

  private Log(List<Entry> entries) {
    this.entries = entries;
  }

  /** Returns the answer for an id that has no log. */
  public static Log absent() {
    return ABSENT;
  }

  /** Returns the answer for a caller who knows the head. */
  public static Log unchanged() {
    return UNCHANGED;
  }

  /**
   * Returns the answer that holds a whole log, or its entries after the known one; oldest first.
   *
   * @throws IllegalArgumentException if there is no entry
   */
  public static Log of(List<Entry> entries) {
    if (entries.isEmpty()) {
      throw new IllegalArgumentException("No entries: use Log.absent() or Log.unchanged()");
    }
    return new Log(List.copyOf(entries));
  }

  /** Returns whether the id has no log. */
  public boolean isAbsent() {
    return this == ABSENT;
  }

  /** Returns whether the known mark is the head. */
  public boolean isUnchanged() {
    return this == UNCHANGED;
  }

  /** Returns the entries, oldest first; none if absent or unchanged. */
  public List<Entry> entries() {
    return entries;
  }

  @Override
  public String toString() {
    return isAbsent() ? "Log[absent]" : isUnchanged() ? "Log[unchanged]" : "Log" + entries;
  }
}
