package dev.chord.engine;

import dev.chord.Stats;
import dev.chord.api.Sync;
import java.util.concurrent.atomic.LongAdder;

/** What {@link Stats} reports. */
final class Counters {
  final LongAdder hits = new LongAdder();
  final LongAdder misses = new LongAdder();
  final LongAdder writes = new LongAdder();
  final LongAdder conflicts = new LongAdder();
  final LongAdder expirations = new LongAdder();
  final LongAdder evictions = new LongAdder();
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

  Sync count(Sync answer) {
    if (answer instanceof Sync.Unchanged) {
      unchanged.increment();
    } else if (answer instanceof Sync.Changed) {
      changed.increment();
    } else {
      (answer instanceof Sync.Full ? full : missing).increment();
    }
    return answer;
  }

  Stats snapshot() {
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
