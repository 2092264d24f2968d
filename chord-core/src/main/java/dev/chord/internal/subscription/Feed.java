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
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Follows one context for all its subscribers, one read at a time. */
final class Feed {
  /**
   * What one read found.
   *
   * @param mark the log's head, if there is a log
   * @param live its state, if the context is live
   * @param hints how many hints had come when it began
   */
  record Reading(@Nullable Mark mark, @Nullable State live, int hints) {}

  /** Asks the store whether a reading, if there is one, is still the latest. */
  record Question(Feed feed, @Nullable Reading reading) {
    Query query() {
      return new Query(feed.id, reading == null ? null : reading.mark());
    }

    boolean isBehind(Log answer) {
      Mark known = query().known();
      List<Entry> entries = answer.entries();
      return entries.isEmpty()
          ? answer.isAbsent() && known != null
          : !entries.get(entries.size() - 1).mark().equals(known);
    }

    boolean wasHintedSince() {
      return reading == null || reading.hints() != feed.hints.get();
    }
  }

  final String id;

  /** Spreads the feeds evenly over the rounds of the periodic check. */
  final int number;

  final Audience audience;
  final AtomicBoolean wantsHints = new AtomicBoolean();

  private final Feeds feeds;
  private final AtomicInteger hints = new AtomicInteger();
  private final SerialTask reader;

  /** Those who wait for a read that has yet to begin. Guarded by itself. */
  private final List<CompletableFuture<Reading>> arrivals = new ArrayList<>(0);

  private volatile @Nullable Reading latest;
  private volatile boolean failed;
  private volatile boolean busy;

  /** Whether the store must be asked. */
  private final AtomicBoolean due = new AtomicBoolean();

  /** A commit of this instance that is still to be shown. */
  private final AtomicReference<@Nullable Mark> committed = new AtomicReference<>();

  /** How many commits of this instance have had no hint yet. */
  private final AtomicInteger echoes = new AtomicInteger();

  private final AtomicBoolean readsShortly = new AtomicBoolean();

  Feed(Feeds feeds, String id, int number) {
    this.number = number;
    this.feeds = feeds;
    this.id = id;
    audience = new Audience(feeds.listeners);
    reader = new SerialTask(task -> feeds.read(id, task), this::catchUp);
  }

  /** Returns the context as last read. Only for those who have been given a reading. */
  @Nullable State live() {
    return Objects.requireNonNull(latest).live();
  }

  void expectEcho() {
    echoes.incrementAndGet();
  }

  /**
   * The hint of an own commit often comes before its reply, and a read then would hold up what the
   * cache can show. But a hint does not say whose it is, so that read is only put off.
   */
  void hint() {
    hints.incrementAndGet();
    if (echoes.getAndUpdate(count -> count > 0 ? count - 1 : 0) <= 0) {
      refresh();
    } else if (readsShortly.compareAndSet(false, true)) {
      feeds.shortly(this::readAfterEchoes);
    }
  }

  private void readAfterEchoes() {
    readsShortly.set(false);
    echoes.set(0);
    refresh();
  }

  /** Notes a commit of this instance. A read that is under way may show it too. */
  void committed(@Nullable Mark head) {
    hints.incrementAndGet();
    if (head == null || !committed.compareAndSet(null, head)) {
      refresh();
    } else if (!busy) {
      signalUnlessShown();
    }
  }

  private void signalUnlessShown() {
    Mark head = committed.get();
    Reading reading = latest;
    if (head != null
        && !(reading != null
            && head.equals(reading.mark())
            && committed.compareAndSet(head, null))) {
      reader.signal();
    }
  }

  void refresh() {
    due.set(true);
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

  private void catchUp() {
    List<CompletableFuture<Reading>> waiting;
    synchronized (arrivals) {
      waiting = new ArrayList<>(arrivals);
      arrivals.clear();
    }
    Mark own = committed.getAndSet(null);
    if (feeds.isClosed() || (own == null && waiting.isEmpty() && !due.get())) {
      return;
    }
    try {
      if (own == null || !waiting.isEmpty() || !showFromCache(own)) {
        Reading reading = read();
        waiting.forEach(arrival -> arrival.complete(reading));
      } else if (due.get()) {
        reader.signal();
      }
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

  /** Spares the subscribers the round trip for what this instance has just written. */
  private boolean showFromCache(Mark own) {
    Reading before = latest;
    if (before == null || before.live() == null || failed) {
      return false;
    }
    Optional<State> state = feeds.states.read(id, own, before.live());
    state.ifPresent(found -> publish(found, before.hints()));
    return state.isPresent();
  }

  private Reading read() {
    busy = true;
    due.set(false);
    try {
      int hinted = hints.get();
      return publish(feeds.states.read(id), hinted);
    } finally {
      busy = false;
      signalUnlessShown();
    }
  }

  /** Wakes the subscribers only for news, so that one more of them costs the rest nothing. */
  private Reading publish(@Nullable State state, int hinted) {
    Reading reading =
        new Reading(State.markOf(state), State.live(state, feeds.settings.clock()), hinted);
    Reading before = latest;
    latest = reading;
    failed = false;
    if (before != null && !isSameVersion(before.live(), reading.live())) {
      audience.trimFrames(reading.live());
      audience.wake();
    }
    return reading;
  }

  private static boolean isSameVersion(@Nullable State one, @Nullable State other) {
    if (one == null || other == null) {
      return one == null && other == null;
    }
    return one.origin() == other.origin() && one.head().revision().equals(other.head().revision());
  }

  Question question() {
    return new Question(this, latest);
  }

  /**
   * Returns whether it must read though the log is as it was: a read failed, or the TTL is over.
   */
  boolean isInDoubt() {
    Reading reading = latest;
    return failed
        || (reading != null
            && reading.live() != State.live(reading.live(), feeds.settings.clock()));
  }
}
