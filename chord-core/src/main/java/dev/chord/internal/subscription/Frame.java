package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.binding.Binding;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One version as a lens shows it, with the answers that lead to it. Each is made once. */
final class Frame {
  /**
   * The way here from what a receiver holds.
   *
   * @param same whether the data is equal, so that a subscriber need not hear of it
   */
  record Step(Context from, Sync answer, boolean same) {}

  final Context whole;

  /** Why there is nothing to show, if the view failed on this version. */
  final @Nullable ChordException failure;

  /** Whether the failure has been logged. */
  final AtomicBoolean logged = new AtomicBoolean();

  private final @Nullable Context shown;
  private final @Nullable Sync full;
  private final Map<Revision, Step> steps = new ConcurrentHashMap<>(2);

  /** Nearly all take the same step. A race only loses the memo. */
  private @Nullable Step last;

  Frame(Context whole, Context shown, Binding binding) {
    this.whole = whole;
    this.shown = shown;
    full = new Sync.Full(binding.tie(shown));
    failure = null;
  }

  Frame(Context whole, ChordException failure) {
    this.whole = whole;
    this.failure = failure;
    shown = null;
    full = null;
  }

  Sync full() {
    return orFailure(full);
  }

  Context shown() {
    return orFailure(shown);
  }

  private <T> T orFailure(@Nullable T value) {
    if (value == null) {
      throw Objects.requireNonNull(failure);
    }
    return value;
  }

  @SuppressWarnings("ReferenceEquality")
  Step from(Context held) {
    Step step = last;
    if (step == null || step.from() != held) {
      step = steps.computeIfAbsent(held.revision(), unused -> newStep(held));
      last = step;
    }
    return step;
  }

  @SuppressWarnings("ReferenceEquality")
  private Step newStep(Context held) {
    Context shown = shown();
    if (held.revision().equals(shown.revision())) {
      return new Step(held, new Sync.Unchanged(shown.revision()), true);
    }
    Sync answer = new Sync.Changed(Delta.between(held, shown));
    return new Step(held, answer, shown != whole && held.data().equals(shown.data()));
  }
}
