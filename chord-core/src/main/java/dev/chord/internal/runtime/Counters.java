package dev.chord.internal.runtime;

import dev.chord.Stats;
import dev.chord.api.Context;
import dev.chord.api.Sync;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** What {@link Stats} reports. */
public final class Counters {
  private final LongAdder hits = new LongAdder();
  private final LongAdder misses = new LongAdder();
  public final LongAdder writes = new LongAdder();
  public final LongAdder conflicts = new LongAdder();
  public final LongAdder expirations = new LongAdder();
  public final LongAdder evictions = new LongAdder();
  private final LongAdder full = new LongAdder();
  private final LongAdder changed = new LongAdder();
  private final LongAdder unchanged = new LongAdder();
  private final LongAdder missing = new LongAdder();

  private record Snapshot(
      long hits,
      long misses,
      long writes,
      long conflicts,
      long syncFull,
      long syncChanged,
      long syncUnchanged,
      long syncMissing,
      long expirations,
      long evictions)
      implements Stats {}

  /** Counts a read as a hit or a miss. */
  public Optional<Context> count(@Nullable Context found) {
    (found == null ? misses : hits).increment();
    return Optional.ofNullable(found);
  }

  public Sync count(Sync answer) {
    if (answer instanceof Sync.Unchanged) {
      unchanged.increment();
    } else if (answer instanceof Sync.Changed) {
      changed.increment();
    } else {
      (answer instanceof Sync.Full ? full : missing).increment();
    }
    return answer;
  }

  public Stats snapshot() {
    return new Snapshot(
        hits.sum(),
        misses.sum(),
        writes.sum(),
        conflicts.sum(),
        full.sum(),
        changed.sum(),
        unchanged.sum(),
        missing.sum(),
        expirations.sum(),
        evictions.sum());
  }
}
