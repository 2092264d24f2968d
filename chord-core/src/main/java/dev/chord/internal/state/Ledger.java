package dev.chord.internal.state;

import dev.chord.spi.Mark;
import java.util.ArrayList;
import java.util.List;

/**
 * The last commit of each recent writer. A writer has one commit in flight per context, so this
 * tells it whether that one was applied, however many commits and snapshots came after.
 *
 * @param lines the most recent first
 * @param horizon the highest sequence of a line that was dropped, or 0
 */
public record Ledger(List<Line> lines, long horizon) {
  public static final int CAPACITY = 32;
  public static final Ledger EMPTY = new Ledger(List.of(), 0);

  /** A writer's last commit. */
  public record Line(long writer, Mark mark) {}

  public Ledger with(long writer, Mark mark) {
    Line line = new Line(writer, mark);
    if (lines.isEmpty() || (lines.size() == 1 && lines.get(0).writer() == writer)) {
      return new Ledger(List.of(line), horizon);
    }
    List<Line> next = new ArrayList<>(lines.size() + 1);
    next.add(line);
    for (Line other : lines) {
      if (other.writer() != writer) {
        next.add(other);
      }
    }
    long dropped = next.size() > CAPACITY ? next.remove(CAPACITY).mark().sequence() : horizon;
    return new Ledger(next, dropped);
  }

  public boolean shows(long writer, Mark mark) {
    return lines.contains(new Line(writer, mark));
  }

  /** Returns whether that commit would be shown, had it been applied. */
  public boolean wouldShow(Mark mark) {
    return horizon < mark.sequence();
  }
}
