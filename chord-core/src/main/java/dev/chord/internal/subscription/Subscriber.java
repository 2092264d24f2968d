package dev.chord.internal.subscription;

import dev.chord.Subscription;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.History;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.Reads;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Walks one receiver from what it holds to its feed's latest state. */
final class Subscriber implements Subscription {
  /** Up to this lag each version is a delivery of its own; past it, they are merged. */
  private static final int STEPWISE_LAG = 16;

  /** After so many deliveries, other subscribers get the thread. */
  private static final int TURN = 32;

  private final States states;
  private final Settings settings;
  private final Feeds feeds;
  private final String id;
  private final List<String> path;
  private final Sink sink;
  private final SerialTask deliveries;
  private final AtomicBoolean closed = new AtomicBoolean();
  private final AtomicBoolean delivering = new AtomicBoolean();
  private volatile boolean ending;

  /** Set last in {@link #start}, which publishes the fields below. */
  private volatile @Nullable Feed feed;

  /** Readings up to this one may be older than the first delivery. */
  private long staleRound;

  private @Nullable Runnable first;
  private long origin;

  /** The version that the receiver is in step with, and the part of one that it was last given. */
  private @Nullable Context held;

  private @Nullable Context shown;

  Subscriber(
      States states, Settings settings, Feeds feeds, String id, List<String> path, Sink sink) {
    this.states = states;
    this.settings = settings;
    this.feeds = feeds;
    this.id = id;
    this.path = path;
    this.sink = sink;
    this.deliveries = new SerialTask(feeds.listeners, this::deliver);
  }

  /** Reads the state to begin with, on the caller's thread. */
  void start(@Nullable Revision from) {
    State state = State.live(states.read(id), settings.clock());
    first = () -> begin(state, from);
    Feed joined = feeds.join(id, this);
    staleRound = joined.round();
    feed = joined;
    if (closed.get()) {
      feeds.leave(id, this);
    }
    joined.refresh();
    signal();
  }

  void signal() {
    deliveries.signal();
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      feeds.leave(id, this);
    }
  }

  /** Ends the subscription, and tells the sink once no delivery is under way. */
  void complete() {
    ending = true;
    signal();
  }

  /** Tells the sink of the end on this thread, or leaves that to the delivery under way. */
  void finish() {
    ending = true;
    if (delivering.compareAndSet(false, true)) {
      try {
        end();
      } finally {
        delivering.set(false);
      }
    }
  }

  private void end() {
    if (closed.compareAndSet(false, true)) {
      feeds.leave(id, this);
      try {
        sink.complete();
      } catch (Throwable e) {
        warn(e);
      }
    }
  }

  private void deliver() {
    if (!delivering.compareAndSet(false, true)) {
      return;
    }
    try {
      Feed source = feed;
      int steps = 0;
      while (source != null && isActive() && sink.isReady() && advance(source)) {
        if (++steps == TURN) {
          signal();
          break;
        }
      }
    } finally {
      delivering.set(false);
    }
    if (ending) {
      finish();
    }
  }

  private boolean isActive() {
    return !closed.get() && !ending;
  }

  /** Makes at most one delivery, and returns whether there may be more to do. */
  private boolean advance(Feed source) {
    Runnable opening = first;
    if (opening != null) {
      first = null;
      opening.run();
      return true;
    }
    Feed.Reading reading = source.latest();
    if (reading == null || reading.round() <= staleRound) {
      return false;
    }
    State state = reading.live();
    Context from = held;
    if (from == null) {
      if (state != null) {
        full(state);
      }
      return state != null;
    } else if (state == null || !state.descendsFrom(origin)) {
      missing();
      return true;
    } else if (state.origin() != origin) {
      full(state);
      return true;
    }
    History history = state.history();
    Context head = history.head();
    if (from.revision().equals(head.revision())) {
      return false;
    } else if (history.holds(from.revision())) {
      boolean stepwise = head.version() - from.version() <= STEPWISE_LAG;
      Context to = stepwise ? Objects.requireNonNull(history.at(from.version() + 1)) : head;
      changed(reading, from, to);
    } else if (from.version() < history.oldest()) {
      changed(reading, from, head);
    } else {
      full(state);
    }
    return true;
  }

  private void begin(@Nullable State state, @Nullable Revision from) {
    if (state == null) {
      missing();
      return;
    }
    long now = settings.clock().millis();
    Context start = from == null ? null : state.history().at(from.version(), settings.rules(), now);
    if (start == null || !start.revision().equals(from)) {
      full(state);
      return;
    }
    origin = state.origin();
    held = state.head();
    Context before = part(start);
    shown = before;
    Context after = part(state.head());
    boolean atHead = start.version() == after.version();
    send(
        atHead
            ? new Sync.Unchanged(after.revision())
            : new Sync.Changed(Delta.between(before, after)),
        after);
  }

  private void missing() {
    held = null;
    send(Reads.MISSING, null);
  }

  private void full(State state) {
    origin = state.origin();
    held = state.head();
    Context part = part(state.head());
    send(new Sync.Full(settings.binding().tie(part)), part);
  }

  private void changed(Feed.Reading reading, Context from, Context to) {
    held = to;
    if (path.isEmpty()) {
      send(reading.step(from, to), to);
      return;
    }
    Context part = part(to);
    if (!ObjectValue.of(shown).equals(part.data())) {
      send(new Sync.Changed(Delta.between(shown, part)), part);
    }
  }

  private void send(Sync answer, @Nullable Context next) {
    ObjectValue before = ObjectValue.of(shown);
    shown = next;
    sink.accept(answer, before, ObjectValue.of(next), this::call);
  }

  private void call(Runnable receiver) {
    try {
      if (isActive()) {
        receiver.run();
      }
    } catch (Throwable e) {
      // Closing Chord interrupts a listener that blocks.
      if (!ending) {
        warn(e);
      }
    }
  }

  private void warn(Throwable thrown) {
    Logs.warn("A subscriber of " + Values.quote(id) + " threw", thrown);
  }

  /** Returns a context of its own, from which nothing outside the path can be reached. */
  private Context part(Context whole) {
    if (path.isEmpty()) {
      return whole;
    }
    Object value = whole.data();
    for (String segment : path) {
      value = Paths.child(value, segment);
    }
    ObjectValue data = ObjectValue.EMPTY;
    for (int i = path.size() - 1; i >= 0 && value != Values.ABSENT; i--) {
      data = ObjectValue.EMPTY.with(path.get(i), value);
      value = data;
    }
    return Context.of(id, whole.revision(), data, whole.insertedAt());
  }
}
