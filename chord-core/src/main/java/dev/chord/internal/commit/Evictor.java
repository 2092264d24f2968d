package dev.chord.internal.commit;

import dev.chord.api.ChordException;
import dev.chord.internal.runtime.Counters;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.Members;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.Hints;
import dev.chord.internal.storage.Proposal;
import dev.chord.internal.storage.States;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.ReentrantLock;

/** Brings a bounded store back under its bound, on the thread of the write that passed it. */
public final class Evictor {
  /** After so many contexts that would not go, the next write carries on. */
  private static final int FAILURES = 8;

  private final Store store;
  private final Settings settings;
  private final States states;
  private final Hints hints;
  private final Counters counters;
  private final boolean bounded;

  /** Keeps two threads from removing two contexts where one is enough. No callback runs in it. */
  private final ReentrantLock lock = new ReentrantLock();

  /** An exporter may write to Chord; that write must not start evicting in its turn. */
  private final ThreadLocal<Boolean> running = ThreadLocal.withInitial(() -> false);

  private volatile long removed;

  public Evictor(Store store, Settings settings, States states, Hints hints, Counters counters) {
    this.store = store;
    this.settings = settings;
    this.states = states;
    this.hints = hints;
    this.counters = counters;
    this.bounded = store.capabilities().contains(Capability.BOUNDED);
  }

  /** Never throws: the write before it has been applied. */
  public void run() {
    if (!bounded || running.get()) {
      return;
    }
    running.set(true);
    try {
      for (int failures = 0; failures < FAILURES; ) {
        long removedBefore = removed;
        Optional<String> id = store.nextEviction();
        if (id.isEmpty()) {
          return;
        }
        try {
          failures += evict(id.get(), removedBefore) || removed != removedBefore ? 0 : 1;
        } catch (ChordException e) {
          failures++;
          if (failures == 1) {
            Logs.warn("A context that should be evicted is kept", e);
          }
        }
      }
    } catch (RuntimeException e) {
      Logs.warn("The store failed to evict", e);
    } finally {
      running.set(false);
    }
  }

  private boolean evict(String id, long removedBefore) {
    State state = states.readEach(List.of(id)).get(0);
    if (state == null) {
      return false;
    } else if (state.lifetime().kind() != Lifetime.Kind.GONE
        && settings.removalExporter() != null) {
      settings.removalExporter().accept(Members.strippedFrom(state));
    }
    lock.lock();
    try {
      long count = removed;
      if ((count != removedBefore && store.nextEviction().isEmpty())
          || !(store.commit(Proposal.removal(id, state).write(), Deadline.after(settings.timeout()))
              instanceof Outcome.Done)) {
        return false;
      }
      removed = count + 1;
    } finally {
      lock.unlock();
    }
    counters.evictions.increment();
    hints.unsure(id);
    return true;
  }
}
