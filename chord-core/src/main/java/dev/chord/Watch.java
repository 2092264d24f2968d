package dev.chord;

import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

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

  /**
   * Returns a watch that shows only what a function makes of the data, and skips versions that
   * change nothing in that. A path given to {@link #under} is one within the view.
   *
   * <p>The function gets immutable data and returns a JSON object. It must be pure, and <b>the name
   * must stand for all that it depends on</b>, as in {@code "player:" + user}: subscribers of a
   * context that give the same name share one call for each version, and its diff. The answers
   * carry revisions of that name's own, so a client that resumes under another view, or none, gets
   * {@link Sync.Full}. When a release of yours changes a function, change its name.
   *
   * <p>If the function throws, the call that asks or subscribes fails with a {@link
   * dev.chord.api.ChordException}, which leaves out the message. If it throws on a later version, a
   * publisher ends with that error; a listener gets {@link Sync.Missing}, and {@link Sync.Full}
   * once the function works again.
   *
   * @throws dev.chord.api.InvalidInputException if the name is empty, or this watch has a view
   */
  Watch view(String name, UnaryOperator<Map<String, @Nullable Object>> function);

  /** Asks once: returns what a subscriber would get first. It reads as {@link Chord#sync} does. */
  Sync sync();

  /**
   * Does {@link #sync} without blocking the caller. The future fails with what that would throw, at
   * the latest after the timeout. What is chained to it may block.
   */
  CompletableFuture<Sync> syncAsync();

  /** Delivers sync answers, which a {@link dev.chord.api.Replica} can apply. */
  Subscription subscribe(Consumer<? super Sync> listener);

  /**
   * Does {@link #subscribe} without blocking the caller. The first answer is the context as it is
   * at some moment between this call and the future's completion, and may arrive before the latter.
   * The future fails as that of {@link #syncAsync} does; then, or if it is cancelled, there is no
   * subscription.
   */
  CompletableFuture<Subscription> subscribeAsync(Consumer<? super Sync> listener);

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
   * It completes when Chord is closed. Subscribing to it never blocks: it begins as {@link
   * #subscribeAsync} does, and a failure goes to {@code onError}.
   */
  Flow.Publisher<Sync> publisher();
}
