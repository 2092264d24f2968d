package dev.chord.internal.presence;

import dev.chord.api.ChordException;
import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Threads;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.Members;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.Values;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps this instance's members in their contexts, and removes those of instances that have died.
 *
 * <p>Each context has one lease for all of an instance's holders. A <i>visit</i> renews it, and
 * makes what is stored agree with the holders that are open here, which mends whatever a failed
 * write, a long pause or a failover has left. Any instance that has seen another's lease visits
 * when that is due to run out; and so does a read that finds one over, for the case that none has.
 */
public final class Leases implements States.MemberWatch {
  private final String owner = Long.toUnsignedString(ThreadLocalRandom.current().nextLong(), 36);

  private final InstantSource clock;
  private final long leaseMillis;
  private final Writes writes;
  private final Threads threads;
  private final Executor visitors;
  private final Map<String, Set<Holder>> holders = new ConcurrentHashMap<>();

  /** When each context is to be visited next. */
  private final Map<String, Long> due = new ConcurrentHashMap<>();

  private final Set<String> visiting = ConcurrentHashMap.newKeySet();
  private final AtomicLong seats = new AtomicLong();
  private final AtomicBoolean ticking = new AtomicBoolean();

  public Leases(InstantSource clock, long leaseMillis, Writes writes, Threads threads) {
    this.clock = clock;
    this.leaseMillis = leaseMillis;
    this.writes = writes;
    this.threads = threads;
    visitors = threads.pool("presence", 8);
  }

  /** Returns when a lease taken now runs out: early enough to remove its members in time. */
  long until(long now) {
    return now + leaseMillis - leaseMillis / 5;
  }

  Members.Seat newSeat(String path) {
    return new Members.Seat(owner, path, Long.toString(seats.incrementAndGet(), 36));
  }

  void add(String id, Holder holder) {
    holders.compute(
        id,
        (key, old) -> {
          Set<Holder> open = old != null ? old : ConcurrentHashMap.newKeySet();
          open.add(holder);
          return open;
        });
    visitBy(id, clock.millis() + leaseMillis / 4);
  }

  /** The visit that is due anyway frees the holder's seat, should its own write fail. */
  void remove(String id, Holder holder) {
    holders.computeIfPresent(
        id, (key, open) -> open.remove(holder) && open.isEmpty() ? null : open);
    visitBy(id, clock.millis() + leaseMillis / 4);
  }

  @Override
  public void saw(String id, State state) {
    // An expired context keeps its leases, so each visit would call for the next.
    if (State.live(state, clock) != null) {
      visitBy(id, Members.firstLapse(state.bookkeeping(), owner));
    }
  }

  @Override
  public boolean removeLapsed(String id, State state) {
    return Members.firstLapse(state.bookkeeping(), owner) <= clock.millis()
        && writes.tryOnce(id, state, draft -> visit(id, draft));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer, and does not throw.
  private void visitBy(String id, long time) {
    if (time == Long.MAX_VALUE) {
      return;
    }
    due.merge(id, time, Math::min);
    if (!ticking.getAndSet(true)) {
      long tick = Math.max(1, Math.min(leaseMillis / 20, 100));
      try {
        threads
            .timer("leases")
            .scheduleWithFixedDelay(this::tick, tick, tick, TimeUnit.MILLISECONDS);
      } catch (RejectedExecutionException e) {
        Logs.debug("Chord was closed as it met its first member", e);
      }
    }
  }

  private void tick() {
    long now = clock.millis();
    due.forEach(
        (id, time) -> {
          if (time <= now && visiting.add(id)) {
            visitors.execute(() -> visitDue(id));
          }
        });
  }

  private void visitDue(String id) {
    due.remove(id);
    long now = clock.millis();
    try {
      visitBy(id, writes.executeInTurn(id, draft -> visit(id, draft), false));
      visitBy(id, holders.containsKey(id) ? now + leaseMillis / 4 : Long.MAX_VALUE);
    } catch (ChordException e) {
      Logs.debug("The members of " + Values.quote(id) + " were not renewed or removed", e);
      boolean hopeless = e instanceof CorruptDataException && !holders.containsKey(id);
      visitBy(id, hopeless ? Long.MAX_VALUE : now + leaseMillis / 10);
    } finally {
      visiting.remove(id);
    }
  }

  /**
   * Returns when the first of the other leases runs out. It never creates a context, and leaves the
   * deadline alone: a reader may have no {@code contextTtl}, or another one.
   */
  private long visit(String id, Draft draft) {
    if (draft.context() != null) {
      Lifetime lifetime = draft.lifetime();
      Members members = new Members(draft);
      members.releaseLapsed(owner);
      Set<Members.Seat> stored = members.seatsOf(owner);
      for (Holder holder : holders.getOrDefault(id, Set.of())) {
        holder.keep(members, stored.remove(holder.seat), until(draft.now()));
      }
      stored.forEach(members::release);
      members.renew(owner, until(draft.now()));
      members.save();
      draft.setLifetime(lifetime);
    }
    return Members.firstLapse(draft.bookkeeping(), owner);
  }

  /** Removes this instance's members. Where the store does not answer, the leases will. */
  public void close() {
    List<String> ids = List.copyOf(holders.keySet());
    holders.clear();
    for (String id : ids) {
      try {
        writes.executeInTurn(id, draft -> visit(id, draft), false);
      } catch (ChordException e) {
        Logs.debug("Members stay until their lease runs out", e);
        if (e instanceof StoreUnavailableException || e instanceof OutcomeUnknownException) {
          return;
        }
      }
    }
  }
}
