package dev.chord.internal.subscription;

import dev.chord.Subscription;
import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.state.History;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.Reads;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Walks one receiver from what it holds to its feed's latest state. */
final class Subscriber implements Subscription, Runnable {
  /** After so many deliveries, other subscribers get the thread. */
  private static final int TURN = 32;

  /** A receiver that took this long is called on a thread of its own the next time. */
  private static final long SLOW_NANOS = 1_000_000;

  private final Feeds feeds;
  private final String id;
  private final Lens lens;
  private final Sink sink;
  private final SerialTask deliveries;
  private final Executor caller = this::call;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile boolean ending;
  private volatile boolean slow;

  /** Set last in {@link #begin}, which publishes the fields below. */
  private volatile Feeds.@Nullable Seat seat;

  private @Nullable Runnable first;
  private long origin;

  /** The version that the receiver is in step with, and what it was last given of one. */
  private @Nullable Context held;

  private @Nullable Context shown;

  /** Reading the time would cost as much as a delivery, so only suspects are timed. */
  private boolean timed = true;

  private boolean sent;

  Subscriber(Feeds feeds, String id, Lens lens, Sink sink) {
    this.feeds = feeds;
    this.id = id;
    this.lens = lens;
    this.sink = sink;
    this.deliveries = new SerialTask(this::dispatch, this::deliver);
  }

  /** Joins the context's feed. Nothing is delivered before {@link #begin}. */
  Feeds.Seat join() {
    Feeds.Seat taken = feeds.join(id, this, lens.name());
    if (closed.get()) {
      leave();
    }
    return taken;
  }

  /**
   * Works out the first answer, from a reading of the feed, and starts the deliveries.
   *
   * @throws ChordException if the view fails
   */
  void begin(Feeds.Seat taken, @Nullable State state, @Nullable Revision from) {
    if (state == null) {
      first = () -> send(Reads.MISSING, null);
    } else {
      Frames.Opening opening = taken.frames().open(state, from, lens, feeds.settings);
      origin = state.origin();
      held = state.head();
      shown = opening.before();
      first = () -> send(opening.answer(), opening.after().shown());
    }
    seat = taken;
    signal();
  }

  void signal() {
    deliveries.signal();
  }

  private void dispatch(Runnable delivery) {
    if (!slow || ending || !feeds.listeners.executeApart(delivery)) {
      feeds.listeners.execute(delivery);
    }
  }

  /** Takes its place in a batch: it delivers on this thread, unless that would hold up the rest. */
  @Override
  public void run() {
    if (slow) {
      signal();
    } else {
      deliverHere();
    }
  }

  private void deliverHere() {
    if (!deliveries.tryHold()) {
      signal();
      return;
    }
    try {
      deliver();
    } finally {
      deliveries.release();
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      leave();
    }
  }

  private void leave() {
    feeds.leave(id, this, lens.name());
  }

  /** Ends the subscription, and tells the sink once no delivery is under way. */
  void complete() {
    ending = true;
    signal();
  }

  /** Tells the sink of the end on this thread, or leaves that to the delivery under way. */
  void finish() {
    ending = true;
    deliverHere();
  }

  private void end() {
    if (closed.compareAndSet(false, true)) {
      leave();
      try {
        sink.complete();
      } catch (Throwable e) {
        warn(e);
      }
    }
  }

  private void deliver() {
    Feeds.Seat source = seat;
    if (source != null) {
      takeTurn(source);
    }
    if (ending) {
      end();
    }
  }

  private void takeTurn(Feeds.Seat source) {
    int tick = feeds.listeners.tick();
    long start = timed ? System.nanoTime() : 0;
    sent = false;
    int steps = 0;
    while (isActive() && sink.isReady() && advance(source)) {
      if (++steps == TURN) {
        signal();
        break;
      }
    }
    int ticks = feeds.listeners.tick() - tick;
    if (sent && (timed || ticks != 0)) {
      slow = timed ? System.nanoTime() - start >= SLOW_NANOS : ticks > 1;
      timed = slow || !timed;
    }
  }

  private boolean isActive() {
    return !closed.get() && !ending;
  }

  /** Makes at most one delivery, and returns whether there may be more to do. */
  @SuppressWarnings("ReferenceEquality") // A shortcut.
  private boolean advance(Feeds.Seat source) {
    Runnable opening = first;
    if (opening != null) {
      first = null;
      opening.run();
      return true;
    }
    State state = source.feed().live();
    Context from = held;
    if (state != null && from == state.head()) {
      return false;
    } else if (from != null && (state == null || !state.descendsFrom(origin))) {
      held = null;
      withdraw();
      return true;
    } else if (state == null) {
      return false;
    }
    History history = state.history();
    Context to = history.head();
    boolean continues = from != null && state.origin() == origin;
    if (from != null && continues) {
      if (!history.holds(from.revision())) {
        continues = from.version() < history.oldest();
      } else if (from.version() == to.version()) {
        return false;
      } else if (to.version() - from.version() <= Frames.STEPWISE_LAG) {
        to = Objects.requireNonNull(history.at(from.version() + 1));
      }
    }
    origin = state.origin();
    held = to;
    show(source.frames().of(to, lens), continues);
    return true;
  }

  private void show(Frame frame, boolean continues) {
    Context before = shown;
    if (frame.failure != null) {
      fail(frame);
    } else if (before == null || !continues) {
      send(frame.full(), frame.shown());
    } else {
      Frame.Step step = frame.from(before);
      if (!step.same()) {
        send(step.answer(), frame.shown());
      }
    }
  }

  /** The receiver must not go on believing in what it holds. */
  private void fail(Frame frame) {
    ChordException failure = Objects.requireNonNull(frame.failure);
    if (sink.fail(failure)) {
      ending = true;
    } else {
      if (shown != null && frame.logged.compareAndSet(false, true)) {
        Logs.warn(failure.getMessage() + "; its subscribers are told that it is missing", failure);
      }
      withdraw();
    }
  }

  private void withdraw() {
    if (shown != null) {
      send(Reads.MISSING, null);
    }
  }

  private void send(Sync answer, @Nullable Context next) {
    ObjectValue before = ObjectValue.of(shown);
    shown = next;
    sent = true;
    sink.accept(answer, before, ObjectValue.of(next), caller);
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
}
