package dev.chord.internal.state;

import dev.chord.spi.Mark;

/**
 * What is known of a log, apart from the context in it.
 *
 * @param lineage random; it changes only when the log is removed and created again
 * @param ledger who wrote last
 * @param claimMillis how long the last writer asks the others to hold back, or 0
 * @param oldest the oldest version in the log, which may have left the history
 * @param steps the deltas in the log, also those that have left the history
 * @param baseBytes the size of the first entry
 * @param appendedBytes the size of the others
 */
public record LogInfo(
    long lineage,
    Ledger ledger,
    long claimMillis,
    long oldest,
    Steps steps,
    long baseBytes,
    long appendedBytes) {

  /** The weight of some deltas, and when the first of them was written. */
  public record Steps(long weight, long firstMillis) {
    public static final Steps NONE = new Steps(0, Lifetime.MAX_MILLIS);

    public Steps plus(long moreWeight, long millis) {
      return new Steps(weight + moreWeight, weight == 0 ? millis : firstMillis);
    }
  }

  /** For a store that keeps objects. */
  public static final LogInfo NONE =
      new LogInfo(0, Ledger.EMPTY, 0, Long.MAX_VALUE, Steps.NONE, 0, 0);

  /** For a claim on a store that keeps objects. */
  public static LogInfo claiming(long writer, Mark mark, long claimMillis) {
    return new LogInfo(
        NONE.lineage, NONE.ledger.with(writer, mark), claimMillis, NONE.oldest, Steps.NONE, 0, 0);
  }

  public boolean isClaimedAgainst(long writer) {
    return claimMillis > 0 && ledger.lines().get(0).writer() != writer;
  }
}
