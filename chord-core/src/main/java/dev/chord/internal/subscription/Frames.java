package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.State;
import dev.chord.internal.value.ObjectValue;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The recent versions of one context under one view, or none. All subscribers with that view's name
 * share them, so its function runs once for each version.
 */
final class Frames {
  /** Up to this lag each version is a delivery of its own; past it, they are merged. */
  static final int STEPWISE_LAG = 16;

  /** What a receiver is told first, and what it holds before and after. */
  record Opening(@Nullable Context before, Sync answer, Frame after) {}

  private final Map<Revision, Frame> frames = new ConcurrentHashMap<>(2);
  private volatile @Nullable Frame last;
  private ObjectValue lastData = ObjectValue.EMPTY;

  /** How many subscribers share this. Guarded by their {@link Audience}. */
  int users;

  /** Returns a version as a lens shows it. The part at a path is cheap, and is not shared. */
  Frame of(Context whole, Lens lens) {
    Frame frame = viewed(whole, lens);
    return lens.hasPath() && frame.failure == null
        ? new Frame(whole, lens.part(frame.shown()), lens.binding())
        : frame;
  }

  @SuppressWarnings("ReferenceEquality")
  private Frame viewed(Context whole, Lens lens) {
    Frame frame = last;
    if (frame == null || frame.whole != whole) {
      frame = frames.get(whole.revision());
      frame = frame != null ? frame : add(whole, lens);
      last = frame;
    }
    return frame;
  }

  private synchronized Frame add(Context whole, Lens lens) {
    Frame frame = frames.get(whole.revision());
    if (frame == null) {
      try {
        frame = new Frame(whole, lens.view(whole, lastData), lens.binding());
        lastData = ObjectValue.of(frame.shown());
      } catch (ChordException e) {
        frame = new Frame(whole, e);
      }
      frames.put(whole.revision(), frame);
    }
    return frame;
  }

  /**
   * Answers a receiver that holds a revision, or nothing, as {@code sync} does.
   *
   * @throws ChordException if the view fails on the head
   */
  Opening open(State state, @Nullable Revision from, Lens lens, Settings settings) {
    Frame head = of(state.head(), lens);
    Sync full = head.full();
    Context start =
        from == null
            ? null
            : state.history().at(from.version(), settings.rules(), settings.clock().millis());
    Frame held =
        start == null || !lens.translate(start.revision()).equals(from) ? null : of(start, lens);
    return held == null || held.failure != null
        ? new Opening(null, full, head)
        : new Opening(held.shown(), head.from(held.shown()).answer(), head);
  }

  /** Forgets the versions that no subscriber will step to any more. */
  void trim(@Nullable State state) {
    last = null;
    frames
        .keySet()
        .removeIf(
            revision ->
                state == null
                    || revision.version() < state.head().version() - STEPWISE_LAG
                    || !state.history().holds(revision));
  }
}
