package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A server, and the links to it, which are opened on demand and one attempt at a time. */
final class Node {
  private static final long FIRST_RETRY_NANOS = MILLISECONDS.toNanos(10);
  private static final long LONGEST_RETRY_NANOS = MILLISECONDS.toNanos(250);

  private final Connector connector;
  private final Duration patience;
  private final boolean mustBeMaster;
  private final Line shared = new Line();

  /** For writes that wait for replicas: {@code WAIT} holds up whatever is behind it. */
  private final Line blocking = new Line();

  private volatile boolean closed;

  /**
   * Creates the node without connecting.
   *
   * @param patience how long a server may leave a request unanswered and keep its link
   * @param mustBeMaster whether to refuse a replica, which would answer reads with old data
   */
  Node(Connector connector, Duration patience, boolean mustBeMaster) {
    this.connector = connector;
    this.patience = patience;
    this.mustBeMaster = mustBeMaster;
  }

  Connector connector() {
    return connector;
  }

  String name() {
    return connector.name();
  }

  /** Returns the shared link, or the attempt to open it. */
  CompletableFuture<Link> connect() {
    return shared.current();
  }

  /**
   * Returns a link, after at most one attempt to open it.
   *
   * @throws StoreException if there is none by the deadline
   */
  Link link(boolean mayBlock, Deadline deadline) {
    Line line = mayBlock ? blocking : shared;
    try {
      return line.current().get(deadline.remainingNanos(), NANOSECONDS);
    } catch (ExecutionException e) {
      throw Failures.ofConnecting(name(), e);
    } catch (TimeoutException e) {
      Throwable earlier = line.lastFailure;
      throw Failures.ofConnecting(name(), earlier == null ? e : earlier);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.ofSilence(name(), e);
    }
  }

  /** Closes the links, so that the next call connects anew. */
  void disconnect() {
    shared.disconnect();
    blocking.disconnect();
  }

  /** Closes the links for good, and returns what completes when the open ones have ended. */
  CompletableFuture<Void> close() {
    closed = true;
    CompletableFuture<Void> ended = CompletableFuture.allOf(shared.ended(), blocking.ended());
    disconnect();
    return ended;
  }

  private Link verify(Link link) {
    if (link.leadsToSentinel()) {
      link.close();
      throw new StoreException(name() + " is a Sentinel: use a redis-sentinel:// URI");
    }
    if (mustBeMaster && link.leadsToReplica()) {
      link.close();
      throw new StoreUnavailableException(name() + " is a replica, and Chord needs the master");
    }
    return link;
  }

  private final class Line {
    private final AtomicReference<@Nullable CompletableFuture<Link>> attempt =
        new AtomicReference<>();
    private volatile @Nullable Throwable lastFailure;
    private volatile long failedAt;
    private volatile long retryNanos;

    CompletableFuture<Link> current() {
      while (true) {
        CompletableFuture<Link> seen = attempt.get();
        if (closed) {
          return CompletableFuture.failedFuture(
              new StoreUnavailableException("The connection to " + name() + " is closed"));
        }
        if (seen != null && stands(seen)) {
          return seen;
        }
        CompletableFuture<Link> next = new CompletableFuture<>();
        if (attempt.compareAndSet(seen, next)) {
          release(seen);
          begin(next);
          if (closed) {
            release(next);
          }
          return next;
        }
      }
    }

    private boolean stands(CompletableFuture<Link> link) {
      if (!link.isDone()) {
        return true;
      }
      return link.isCompletedExceptionally()
          ? System.nanoTime() - failedAt < retryNanos
          : link.join().isUsable();
    }

    private void begin(CompletableFuture<Link> result) {
      var unused =
          connector
              .connect()
              .thenCompose(opened -> Link.open(opened, patience))
              .thenApply(Node.this::verify)
              .whenComplete(
                  (link, failure) -> {
                    lastFailure = failure;
                    if (failure == null) {
                      retryNanos = 0;
                      result.complete(link);
                    } else {
                      long doubled = Math.max(FIRST_RETRY_NANOS, 2 * retryNanos);
                      retryNanos = Math.min(doubled, LONGEST_RETRY_NANOS);
                      failedAt = System.nanoTime();
                      result.completeExceptionally(failure);
                    }
                  });
    }

    CompletableFuture<Void> ended() {
      CompletableFuture<Link> link = attempt.get();
      return link != null && link.isDone() && !link.isCompletedExceptionally()
          ? link.join().ended()
          : CompletableFuture.completedFuture(null);
    }

    void disconnect() {
      release(attempt.getAndSet(null));
    }

    private void release(@Nullable CompletableFuture<Link> link) {
      if (link != null) {
        var unused = link.thenAccept(Link::close);
      }
    }
  }
}
