package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.state.State;
import dev.chord.internal.value.Values;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Follows one context for all its subscribers, one read at a time. */
final class Feed {
  /**
   * What one read found.
   *
   * @param mark the log's head, if there is a log
   * @param live its state, if the context is live
   */
  record Reading(@Nullable Mark mark, @Nullable State live) {}

  final Audience audience;

  private final Feeds feeds;
  private final String id;
  private final SerialTask reader;

  /** Those who wait for a read that has yet to begin. Guarded by itself. */
  private final List<CompletableFuture<Reading>> arrivals = new ArrayList<>(0);

  private volatile @Nullable Reading latest;
  private volatile boolean failed;

  Feed(Feeds feeds, String id) {
    this.feeds = feeds;
    this.id = id;
    audience = new Audience(feeds.listeners);
    reader = new SerialTask(feeds.readers, this::readForArrivals);
  }

  /** Returns the context as last read. Only for those who have been given a reading. */
  @Nullable State live() {
    return Objects.requireNonNull(latest).live();
  }

  void refresh() {
    reader.signal();
  }

  /** Returns a reading that begins after this call. All who arrive meanwhile share it. */
  CompletableFuture<Reading> next() {
    CompletableFuture<Reading> arrival = feeds.pending.create();
    synchronized (arrivals) {
      arrivals.add(arrival);
    }
    refresh();
    return arrival;
  }

  /** Waits for what {@link #next} gives, and reads on this thread if no other is at it. */
  Reading awaitNext() {
    if (!reader.tryHold()) {
      return Pending.await(next());
    }
    try {
      return read();
    } catch (ChordException e) {
      // The cause may be this caller's alone, such as an interrupt, and others rely on the read.
      refresh();
      throw e;
    } finally {
      reader.release();
    }
  }

  private void readForArrivals() {
    List<CompletableFuture<Reading>> waiting;
    synchronized (arrivals) {
      waiting = new ArrayList<>(arrivals);
      arrivals.clear();
    }
    if (feeds.isClosed()) {
      return;
    }
    try {
      Reading reading = read();
      waiting.forEach(arrival -> arrival.complete(reading));
    } catch (ChordException e) {
      if (!failed
          && latest != null
          && !feeds.isClosed()
          && !(e instanceof StoreUnavailableException)) {
        Logs.warn("The subscribers of " + Values.quote(id) + " wait until it can be read", e);
      }
      failed = true;
      waiting.forEach(arrival -> arrival.completeExceptionally(e));
    }
  }

  /**
   * Wakes the subscribers only if there is news, so that one more of them costs the rest nothing.
   */
  private Reading read() {
    State state = feeds.states.read(id);
    Reading before = latest;
    Reading reading = new Reading(State.markOf(state), State.live(state, feeds.settings.clock()));
    latest = reading;
    failed = false;
    if (before != null && !isSameVersion(before.live(), reading.live())) {
      audience.trimFrames(reading.live());
      audience.wake();
    }
    return reading;
  }

  private static boolean isSameVersion(@Nullable State one, @Nullable State other) {
    return one == null || other == null
        ? one == null && other == null
        : one.origin() == other.origin() && one.head().revision().equals(other.head().revision());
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
        || reading.live() != State.live(reading.live(), feeds.settings.clock())) {
      refresh();
    }
  }
}
