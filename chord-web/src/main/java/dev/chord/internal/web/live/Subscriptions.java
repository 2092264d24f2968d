package dev.chord.internal.web.live;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.internal.subscription.Lens;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** The subscriptions of one connection. They are added and judged by its tasks, one at a time. */
public final class Subscriptions {
  /** Else many subscriptions to large contexts would make one frame that fills the heap. */
  private static final int FULL_FRAME = 256 * 1024;

  private final List<Follower> followers = new CopyOnWriteArrayList<>();
  private final Hub hub;
  private final Connection connection;
  private Iterator<Follower> round = Collections.emptyIterator();
  private volatile CompletableFuture<Boolean> settled = completedFuture(true);

  Subscriptions(Hub hub, Connection connection) {
    this.hub = hub;
    this.connection = connection;
  }

  /** Subscribes, or throws the refusal. */
  public void add(long id, String contextId, @Nullable Revision from) {
    if (connection.isOver()) {
      return;
    } else if (followers.size() >= hub.limits.subscriptions()) {
      throw new Problem(
          ProblemType.TOO_MANY_REQUESTS,
          "The limit is " + hub.limits.subscriptions() + " subscriptions on one connection");
    }
    Lens view = connection.permit(contextId).toRead().lens();
    Follower follower = hub.topics.follow(contextId, connection, id, view);
    followers.add(follower);
    var unused =
        follower
            .topic
            .refresh()
            .thenCompose(fresh -> notBehind(follower.topic, fresh, from))
            .thenCompose(fresh -> held(follower.topic, fresh, view, from))
            .handle(
                (held, failure) -> {
                  if (failure != null) {
                    fail(follower, failure);
                  } else {
                    synchronized (connection) {
                      follower.resume(held.orElse(null), view);
                    }
                  }
                  follower.started.complete(true);
                  connection.sendSoon();
                  return true;
                });
  }

  /** With near reads, only a sync makes the instance look for what a client saw on another. */
  private CompletableFuture<Snapshot> notBehind(
      Topic topic, Snapshot fresh, @Nullable Revision from) {
    return from == null || fresh.context == null || from.version() <= fresh.context.version()
        ? completedFuture(fresh)
        : hub.chord.async().sync(topic.id, from).thenCompose(answer -> topic.refresh());
  }

  /** Finds the state that a client holds, if it is kept and the client got it under this view. */
  private CompletableFuture<Optional<Context>> held(
      Topic topic, Snapshot fresh, Lens view, @Nullable Revision from) {
    Context head = fresh.context;
    if (from == null || head == null || from.version() > head.version()) {
      return completedFuture(Optional.empty());
    }
    Revision wanted = view.translate(from);
    CompletableFuture<Optional<Context>> found =
        from.version() == head.version()
            ? completedFuture(Optional.of(head))
            : topic.find(from.version(), hub.workers);
    return found.thenApply(
        state ->
            state
                .filter(s -> s.revision().equals(wanted))
                .map(s -> view.view(s, ObjectValue.EMPTY)));
  }

  public boolean has(long id) {
    return followers.stream().anyMatch(follower -> follower.id == id);
  }

  public void remove(long id) {
    for (Follower follower : followers) {
      if (follower.id == id) {
        remove(follower);
        settled = follower.started;
      }
    }
  }

  /**
   * Completes once the subscription that was last removed has no reads under way. The next request
   * waits for that, or a client could queue any number of reads by subscribing and leaving.
   */
  CompletableFuture<Boolean> settled() {
    return settled;
  }

  void removeAll() {
    followers.forEach(this::remove);
  }

  private boolean remove(Follower follower) {
    follower.ended = true;
    hub.topics.leave(follower);
    return followers.remove(follower);
  }

  private void fail(Follower follower, Throwable failure) {
    synchronized (connection) {
      if (remove(follower)) {
        connection.queueFailure(follower.id, Problem.of(failure));
      }
    }
  }

  void judgeAgain() {
    for (Follower follower : followers) {
      try {
        Lens view = connection.permit(follower.topic.id).toRead().lens();
        synchronized (connection) {
          follower.show(view);
        }
      } catch (Problem refusal) {
        fail(follower, refusal);
      }
    }
  }

  /**
   * Completes once the next frame will show a commit to this context's subscriptions, or will tell
   * of their end. Without a commit, it will show the store's present state.
   */
  public CompletableFuture<?> catchUp(String contextId, @Nullable Commit commit) {
    List<CompletableFuture<?>> waits = new ArrayList<>();
    for (Follower follower : followers) {
      if (follower.topic.id.equals(contextId)) {
        waits.add(catchUp(follower, commit));
      }
    }
    return CompletableFuture.allOf(waits.toArray(CompletableFuture<?>[]::new));
  }

  private CompletableFuture<?> catchUp(Follower follower, @Nullable Commit commit) {
    return follower
        .started
        .thenCompose(
            unused -> commit == null ? follower.topic.refresh() : follower.topic.reach(commit))
        .handle(
            (fresh, failure) -> {
              synchronized (connection) {
                follower.revealRevision();
                if (failure != null) {
                  fail(follower, failure);
                }
              }
              return true;
            });
  }

  /**
   * Hands over the step of each subscription that is behind, and returns whether it came to the
   * last one. If the frame is full before that, the next call goes on from there. Called under the
   * lock.
   */
  public boolean collect(StringBuilder frame, ObjLongConsumer<Step> append) {
    if (!round.hasNext()) {
      round = followers.iterator();
    }
    while (round.hasNext() && frame.length() < FULL_FRAME) {
      Follower follower = round.next();
      try {
        Step step = follower.next();
        if (step != null) {
          append.accept(step, follower.id);
        }
      } catch (ChordException viewFailed) {
        fail(follower, viewFailed);
      }
    }
    return !round.hasNext();
  }
}
