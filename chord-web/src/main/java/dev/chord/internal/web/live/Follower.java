package dev.chord.internal.web.live;

import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.internal.subscription.Lens;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One subscription of one connection. It keeps only the state that the client holds, so one that
 * lags costs an old tree and no queue. Guarded by its connection's lock.
 */
final class Follower {
  final long id;
  final Topic topic;
  final Connection connection;

  /** Completes once the first answer is ready, or the subscription has ended. */
  final CompletableFuture<Boolean> started = new CompletableFuture<>();

  volatile boolean ended;

  private Lens view;
  private @Nullable Context held;
  private long snapshotSeen;
  private boolean owesAnswer = true;
  private boolean owesRevision;

  Follower(long id, Topic topic, Connection connection, Lens view) {
    this.view = view;
    this.id = id;
    this.topic = topic;
    this.connection = connection;
  }

  /** Under another view than before, the client starts afresh. */
  void show(Lens next) {
    if (!next.name().equals(view.name())) {
      held = null;
      owesAnswer = true;
    }
    view = next;
  }

  /** Notes what a resuming client holds, unless its view has changed since it asked. */
  void resume(@Nullable Context state, Lens asked) {
    held = asked.name().equals(view.name()) ? state : null;
  }

  /** Has the latest revision sent even if the view shows no change. */
  void revealRevision() {
    owesRevision = true;
  }

  /** Returns what brings the client up to date, and takes it as sent; null if nothing does. */
  @Nullable Step next() {
    Snapshot latest = topic.latest();
    // One that has been answered has started, which spares a broadcast the visit to the future.
    if (ended
        || (owesAnswer && !started.isDone())
        || (latest.number == snapshotSeen && !owesAnswer && !owesRevision)) {
      return null;
    }
    Step step = latest.stepFrom(held, view);
    Context target = step.target();
    boolean same = Objects.equals(revisionOf(held), revisionOf(target));
    boolean hiddenChange = view.hasView() && !owesRevision && step.leavesDataAlone();
    boolean needed = owesAnswer || !(same || hiddenChange);
    snapshotSeen = latest.number;
    owesAnswer = false;
    owesRevision = false;
    if (!needed) {
      return null;
    }
    held = target;
    return step;
  }

  private static @Nullable Revision revisionOf(@Nullable Context context) {
    return context == null ? null : context.revision();
  }
}
