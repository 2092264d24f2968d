package dev.chord.system.campaign;

import static java.util.stream.Collectors.toMap;

import dev.chord.Chord;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.store.memory.MemoryStores;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** The server behind a {@link FaultyStore}: correct, but it can be reached late and roll back. */
final class Backend {
  private static final Deadline NEVER = Deadline.after(Duration.ofDays(1));

  private record Late(List<Write> writes, long sent, long due) {}

  private final History history;
  private final Tally tally;
  private final List<Late> late = new ArrayList<>();
  private final Map<String, Long> removals = new HashMap<>();
  private final Map<Thread, List<Write>> pinned = new HashMap<>();
  private Store logs = MemoryStores.create();
  private Store copy;
  private Call.Moment copied;
  private Map<Integer, Seen> copiedContexts;
  private long rollbacks;
  private long requests;

  Backend(History history, Tally tally) {
    this.history = history;
    this.tally = tally;
  }

  synchronized Log read(String id, Mark known) {
    land(++requests);
    return logs.read(id, known, NEVER);
  }

  synchronized Iterator<String> scan(String prefix) {
    return logs.scan(prefix);
  }

  synchronized Outcome commit(List<Write> writes) {
    land(++requests);
    if (removesPinnedLog(writes.get(0))) {
      throw new StoreUnavailableException("A delete was rejected");
    }
    return apply(writes);
  }

  synchronized void noteUnreported(List<Write> applied) {
    for (Write write : applied) {
      if (!(write instanceof Write.Check)) {
        history.unreported.add(new History.Unreported(Round.slotOf(write.id()), history.tick()));
      }
    }
  }

  /** Keeps the logs of these writes from being removed, until this thread pins others. */
  synchronized void pin(List<Write> writes) {
    pinned.put(Thread.currentThread(), writes);
  }

  private boolean removesPinnedLog(Write write) {
    return write instanceof Write.Delete
        && pinned.values().stream().flatMap(List::stream).anyMatch(w -> w.id().equals(write.id()))
        && expectsHead(write);
  }

  private Outcome apply(List<Write> writes) {
    Write first = writes.get(0);
    Outcome outcome =
        writes.size() == 1 ? logs.commit(first, NEVER) : logs.commitAtomically(writes, NEVER);
    if (outcome instanceof Outcome.Done && first instanceof Write.Delete) {
      removals.merge(first.id(), 1L, Long::sum);
    }
    return outcome;
  }

  /** Returns a number that grows whenever a log of these writes is removed or rolled back. */
  synchronized long erasures(List<Write> writes) {
    return rollbacks + writes.stream().mapToLong(w -> removals.getOrDefault(w.id(), 0L)).sum();
  }

  /** Lets a commit arrive after so many other requests, unless it expects a head that is gone. */
  synchronized void commitAfter(int others, List<Write> writes) {
    if (writes.stream().allMatch(write -> write.expected() == null || expectsHead(write))) {
      late.add(new Late(writes, history.tick(), requests + others));
    }
  }

  private boolean expectsHead(Write write) {
    return logs.read(write.id(), write.expected(), NEVER).isUnchanged();
  }

  /** Applies the late commits that are due by a request's number. */
  synchronized void land(long request) {
    for (Iterator<Late> each = late.iterator(); each.hasNext(); ) {
      Late commit = each.next();
      if (commit.due() <= request && !removesPinnedLog(commit.writes().get(0))) {
        each.remove();
        if (apply(commit.writes()) instanceof Outcome.Done) {
          tally.add("late commits applied", 1);
          noteUnreported(commit.writes());
        }
        history.stragglers.add(new History.Straggler(commit.sent(), history.tick()));
      }
    }
  }

  /** Keeps a copy, as a replica does that then falls behind; or fails over to that copy. */
  synchronized void copyOrRollBack(boolean inSecret) {
    if (copy == null) {
      copy = MemoryStores.create();
      logs.scan("").forEachRemaining(this::copy);
      copied = history.now();
      InstantSource then = InstantSource.fixed(Instant.ofEpochMilli(copied.millis()));
      try (Chord reader = Chord.builder().store(copy).clock(then).autoCleanup(false).build()) {
        copiedContexts =
            reader.contexts().stream().collect(toMap(each -> Round.slotOf(each.id()), Seen::of));
      }
      return;
    }
    logs = copy;
    copy = null;
    rollbacks++;
    long now = history.tick();
    late.forEach(commit -> history.stragglers.add(new History.Straggler(commit.sent(), now)));
    late.clear();
    tally.add("rollbacks", 1);
    if (!inSecret) {
      history.rollbacks.add(new History.Rollback(copied, copiedContexts, now));
    }
  }

  synchronized boolean hasCopy() {
    return copy != null;
  }

  private void copy(String id) {
    Mark head = null;
    for (Entry entry : logs.read(id, null, NEVER).entries()) {
      copy.commit(
          head == null ? new Write.Replace(id, null, entry) : new Write.Append(id, head, entry),
          NEVER);
      head = entry.mark();
    }
  }
}
