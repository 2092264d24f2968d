package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.api.StoreUnavailableException;
import dev.chord.api.Sync;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.Values;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Query;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Follows one context for all its subscribers, one read at a time. */
final class Feed {
  /**
   * What one read found.
   *
   * @param round the number of the read
   * @param mark the log's head, if there is a log
   * @param live its state, if the context is live
   * @param answers what subscribers have made of it, by the revision that they held
   */
  record Reading(
      long round, @Nullable Mark mark, @Nullable State live, Map<Revision, Sync> answers) {

    /** The same step is shared by all subscribers that take it, and so diffed once. */
    Sync step(Context from, Context to) {
      Sync known = answers.get(from.revision());
      return known != null
          ? known
          : answers.computeIfAbsent(
              from.revision(), r -> new Sync.Changed(Delta.between(from, to)));
    }
  }

  final Set<Subscriber> subscribers = ConcurrentHashMap.newKeySet(1);

  private final Calls calls;
  private final States states;
  private final InstantSource clock;
  private final String id;
  private final SerialTask reader;
  private final AtomicLong rounds = new AtomicLong();
  private volatile @Nullable Reading latest;
  private volatile boolean failed;

  Feed(Calls calls, States states, InstantSource clock, String id, Executor executor) {
    this.calls = calls;
    this.states = states;
    this.clock = clock;
    this.id = id;
    this.reader = new SerialTask(executor, this::read);
  }

  /** Returns the number of the last read that has begun. */
  long round() {
    return rounds.get();
  }

  @Nullable Reading latest() {
    return latest;
  }

  void refresh() {
    reader.signal();
  }

  private void read() {
    long round = rounds.incrementAndGet();
    try {
      State state = states.read(id);
      State live = State.live(state, clock);
      latest = new Reading(round, State.markOf(state), live, new ConcurrentHashMap<>(2));
      failed = false;
    } catch (ChordException e) {
      if (!failed && !calls.isClosed() && !(e instanceof StoreUnavailableException)) {
        Logs.warn("The subscribers of " + Values.quote(id) + " wait until it can be read", e);
      }
      failed = true;
      return;
    }
    subscribers.forEach(Subscriber::signal);
  }

  Query query() {
    Reading reading = latest;
    return new Query(id, reading == null ? null : reading.mark());
  }

  void refreshIfBehind(Query asked, Log log) {
    Reading reading = latest;
    List<Entry> entries = log.entries();
    Mark head =
        entries.isEmpty()
            ? (log.isAbsent() ? null : asked.known())
            : entries.get(entries.size() - 1).mark();
    if (failed
        || reading == null
        || !Objects.equals(head, reading.mark())
        || reading.live() != State.live(reading.live(), clock)) {
      refresh();
    }
  }
}
