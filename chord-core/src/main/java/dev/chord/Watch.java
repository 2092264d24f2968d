package dev.chord;

import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.util.concurrent.Flow;
import java.util.function.Consumer;

/**
 * Describes a subscription to one context. Immutable; only Chord implements it.
 *
 * <p>A subscriber first gets the context as it is during the call that subscribes, then the changes
 * in order, from any instance. A delete or an expiry is {@link Sync.Missing}, and a context that
 * appears, is restored or was rolled back is {@link Sync.Full}. One that falls behind gets merged
 * deltas: it blocks no writer and no other subscriber. A listener is called by one of Chord's
 * threads at a time, and may use Chord freely; what it throws is logged, and deliveries go on.
 */
public interface Watch {

  /** Returns a watch whose first delivery is what {@code sync} answers for this revision. */
  Watch from(Revision revision);

  /**
   * Returns a watch that shows only what is at a JSON Pointer, and skips versions that change
   * nothing there. The data keeps its shape: under {@code /a/b} it is <code>{"a":{"b":…}}</code>,
   * or empty while there is nothing at that path. An index in the path becomes a key.
   *
   * <p>Its answers carry the revisions of the whole context, of which the client holds only a part.
   * It must resume under the same path, never by {@link Chord#sync(String, Revision)}.
   */
  Watch under(String path);

  /** Delivers sync answers, which a {@link dev.chord.api.Replica} can apply. */
  Subscription subscribe(Consumer<? super Sync> listener);

  /**
   * Delivers an event for each key that changes in the context, or in the object that {@link
   * #under} names. The keys that are there at the start come as added, and a delete removes all.
   * With {@link #from}, only the keys that differ from that revision come, if it is still kept; if
   * not, all come as added, and none as removed. Events carry no revision: a client that must
   * resume uses {@link #subscribe}.
   */
  Subscription onKeys(Consumer<? super KeyChange> listener);

  /**
   * Returns a publisher of sync answers. While a subscriber has no demand its changes are merged.
   * It completes when Chord is closed.
   */
  Flow.Publisher<Sync> publisher();
}
