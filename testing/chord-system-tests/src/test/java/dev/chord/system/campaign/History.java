package dev.chord.system.campaign;

import dev.chord.api.ManualClock;
import java.time.Instant;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** All that happened in one round. Thread-safe. */
final class History {
  /** The store went back, at one tick, to the contexts that it held, by slot, at an earlier one. */
  record Rollback(Call.Moment saved, Map<Integer, Seen> contexts, long restored) {}

  /** A commit was applied to a context, and its sender was not told so. */
  record Unreported(int slot, long tick) {}

  /** A commit was still on its way between two ticks, after the store had replied. */
  record Straggler(long sent, long ended) {}

  final ManualClock clock = new ManualClock(Instant.EPOCH);
  final Queue<Call> calls = new ConcurrentLinkedQueue<>();
  final Queue<Seen> deliveries = new ConcurrentLinkedQueue<>();
  final Queue<Viewer.Sighting> views = new ConcurrentLinkedQueue<>();
  final Queue<Rollback> rollbacks = new ConcurrentLinkedQueue<>();
  final Queue<Unreported> unreported = new ConcurrentLinkedQueue<>();
  final Queue<Straggler> stragglers = new ConcurrentLinkedQueue<>();

  private final AtomicLong ticks = new AtomicLong();
  private final AtomicInteger tokens = new AtomicInteger();

  long tick() {
    return ticks.incrementAndGet();
  }

  Call.Moment now() {
    return new Call.Moment(tick(), clock.millis());
  }

  int token() {
    return tokens.incrementAndGet();
  }
}
