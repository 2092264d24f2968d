package dev.chord.internal.web.live;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chord.Chord;
import dev.chord.Subscription;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The latest state of one context, for all the clients that follow it, from one subscription.
 *
 * <p>A subscription alone cannot promise that a new follower or a writer sees a state as fresh as
 * its request, and versions cannot be compared across a delete or a rollback. So the state moves in
 * two ways, neither of which can go back: by a delta that starts at exactly this state, and by a
 * read during which nothing else moved it. Whenever the subscription's last word differs from the
 * state, the topic reads.
 */
final class Topic extends Pump {
  final String id;
  final Audience audience = new Audience();

  private final Chord chord;
  private final CompletableFuture<Subscription> subscription = new CompletableFuture<>();
  private final Map<Long, CompletableFuture<Optional<Context>>> past = new ConcurrentHashMap<>();

  /** Number 0 stands for no state yet. */
  private volatile Snapshot latest = new Snapshot(0, null, null);

  private Optional<Revision> delivered = Optional.empty();
  private boolean reading;
  private boolean deliveredWhileReading;

  /** Shared by all who wait for a read that has not begun. */
  private @Nullable CompletableFuture<Snapshot> nextRead;

  Topic(Chord chord, String id, Executor executor) {
    super(executor);
    this.chord = chord;
    this.id = id;
  }

  void open() {
    Futures.pipe(
        Futures.attempt(() -> chord.watch(id).subscribeAsync(this::deliver)), subscription);
  }

  boolean hasFailed() {
    return subscription.isCompletedExceptionally();
  }

  void close() {
    var unused = subscription.thenAccept(Subscription::close);
  }

  Snapshot latest() {
    return latest;
  }

  /** Completes once the state is no older than this call. */
  CompletableFuture<Snapshot> refresh() {
    return subscription.thenCompose(unused -> read());
  }

  /** Completes once the state is that of a commit, or a later one. */
  CompletableFuture<Snapshot> reach(Commit commit) {
    synchronized (this) {
      if (continues(commit.delta())) {
        advance(commit.context(), commit.delta());
      }
      if (latest.revision().equals(Optional.of(commit.context().revision()))) {
        return completedFuture(latest);
      }
    }
    return refresh();
  }

  /** Returns a version that is still kept. Clients that resume together share the look-up. */
  CompletableFuture<Optional<Context>> find(long version, Executor blocking) {
    return past.computeIfAbsent(
        version, unused -> CompletableFuture.supplyAsync(() -> chord.get(id, version), blocking));
  }

  /**
   * Frees caches, and makes up for a read that failed, or that saw a state which was gone again
   * before the subscription looked.
   */
  void tick() {
    latest.forget();
    past.clear();
    boolean differs;
    synchronized (this) {
      differs = !reading && !agrees();
    }
    if (differs) {
      var unused = refresh();
    }
  }

  private void deliver(Sync answer) {
    synchronized (this) {
      delivered = answer.head();
      if (reading) {
        deliveredWhileReading = true;
        return;
      } else if (answer instanceof Sync.Changed changed && continues(changed.delta())) {
        Delta delta = changed.delta();
        var data = delta.applyTo(Objects.requireNonNull(latest.context).data());
        advance(Context.of(id, delta.revision(), data, delta.insertedAt()), delta);
      }
      if (agrees()) {
        return;
      }
    }
    var unused = read();
  }

  private boolean agrees() {
    return delivered.equals(latest.revision());
  }

  private boolean continues(Delta delta) {
    return !reading && delta.base().isPresent() && delta.base().equals(latest.revision());
  }

  private CompletableFuture<Snapshot> read() {
    CompletableFuture<Snapshot> result;
    synchronized (this) {
      result = nextRead == null ? new CompletableFuture<>() : nextRead;
      if (reading) {
        nextRead = result;
        return result;
      }
      nextRead = null;
      reading = true;
      deliveredWhileReading = false;
    }
    var unused =
        Futures.attempt(() -> chord.async().get(id))
            .whenCompleteAsync((found, failure) -> finishRead(result, found, failure), executor);
    return result;
  }

  private void finishRead(
      CompletableFuture<Snapshot> result, Optional<Context> found, @Nullable Throwable failure) {
    boolean again;
    synchronized (this) {
      reading = false;
      if (failure == null) {
        advance(found.orElse(null), null);
      }
      again = nextRead != null || (deliveredWhileReading && !agrees());
    }
    if (again) {
      var unused = read();
    }
    if (failure == null) {
      result.complete(latest);
    } else {
      result.completeExceptionally(failure);
    }
  }

  private void advance(@Nullable Context context, @Nullable Delta change) {
    Snapshot next = new Snapshot(latest.number + 1, context, change);
    if (latest.number == 0 || !next.revision().equals(latest.revision())) {
      latest = next;
      signal();
    }
  }

  /** Each gets the state as it is when its turn comes, so a burst merges within one pass. */
  @Override
  void work() {
    try {
      for (Connection connection : audience.connections()) {
        connection.runHere();
      }
    } finally {
      done();
    }
  }
}
