package dev.chord.internal.web.live;

import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.internal.subscription.Lens;
import dev.chord.internal.value.ObjectValue;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** One state of a context, with the views of it and the steps to it that clients have needed. */
final class Snapshot {
  private record Start(String view, @Nullable Revision revision) {}

  /** Tells this from the topic's other snapshots, without keeping it in memory. */
  final long number;

  /** Null if the context is missing. */
  final @Nullable Context context;

  private final Map<String, Context> views = new ConcurrentHashMap<>();
  private final Map<Start, Step> steps = new ConcurrentHashMap<>();

  /** The change that led here, if known. Most clients need just that, and it saves a diff. */
  private volatile @Nullable Delta change;

  Snapshot(long number, @Nullable Context context, @Nullable Delta change) {
    this.change = change;
    this.number = number;
    this.context = context;
  }

  Optional<Revision> revision() {
    return Optional.ofNullable(context).map(Context::revision);
  }

  /** Returns the step for a client that holds a state of this view, or nothing. */
  Step stepFrom(@Nullable Context held, Lens view) {
    Start start = new Start(view.name(), held == null ? null : held.revision());
    Step known = steps.get(start);
    return known != null
        ? known
        : steps.computeIfAbsent(
            start,
            unused -> Step.between(held, seenThrough(view, held), view.hasView() ? null : change));
  }

  private @Nullable Context seenThrough(Lens view, @Nullable Context held) {
    Context whole = context;
    return whole == null
        ? null
        : views.computeIfAbsent(view.name(), unused -> view.view(whole, ObjectValue.of(held)));
  }

  /** Frees what was worked out, which a quiet context would otherwise keep for good. */
  void forget() {
    change = null;
    views.clear();
    steps.clear();
  }
}
