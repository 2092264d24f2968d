package dev.chord.internal.state;

import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.internal.value.ObjectValue;
import dev.chord.spi.Mark;
import java.time.Instant;

/**
 * What a log's outline tells: its head, its lineage and its lifetime. It stands in for a state
 * whose data nobody needs, so its context is empty. It can be removed, but never written to or
 * cached.
 */
public final class OutlineState extends State {
  private final Mark base;
  private final boolean hasBookkeeping;

  /**
   * Creates the state.
   *
   * @param base the mark of the log's first entry
   * @param oldest a time that no version in the log is older than
   */
  public OutlineState(
      String id,
      Mark base,
      Mark head,
      Lifetime lifetime,
      long lineage,
      Instant oldest,
      boolean hasBookkeeping) {
    super(
        head,
        History.of(Context.of(id, new Revision(1, 0), ObjectValue.EMPTY, oldest)),
        lifetime,
        0,
        new LogInfo(lineage, Ledger.EMPTY, 0, 1, LogInfo.Steps.NONE, 0, 0),
        ObjectValue.EMPTY);
    this.base = base;
    this.hasBookkeeping = hasBookkeeping;
  }

  public Mark base() {
    return base;
  }

  /** Returns whether the log's first or last entry has any. */
  public boolean hasBookkeeping() {
    return hasBookkeeping;
  }
}
