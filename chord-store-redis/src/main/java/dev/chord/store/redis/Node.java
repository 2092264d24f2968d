package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A server, and the links to it, which are opened on demand and one attempt at a time. */
final class Node {
  private static final long FIRST_RETRY_NANOS = MILLISECONDS.toNanos(10);
  private static final long LONGEST_RETRY_NANOS = MILLISECONDS.toNanos(250);

  private final Connector connector;
  private final boolean mustBeMaster;
  private final OneTimeWarning evictionWarning;
  private final LinkHolder shared;

  /** For writes that wait for replicas: {@code WAIT} holds up whatever is behind it. */
  private final LinkHolder blocking;

  /** Links that take no new requests, and stay open for a while for the replies that they owe. */
  private final Set<Link> replaced = ConcurrentHashMap.newKeySet();

  private volatile boolean closed;

  /**
   * Creates the node without connecting.
   *
   * @param mustBeMaster whether to refuse a replica, which would answer reads with old data
   * @param evictionWarning shared by all nodes of a store
   */
  Node(
      Connector connector,
      Settings settings,
      boolean mustBeMaster,
      OneTimeWarning evictionWarning) {
    this.connector = connector;
    this.mustBeMaster = mustBeMaster;
    this.evictionWarning = evictionWarning;
    shared = new LinkHolder(settings.connectionTimeout());
    blocking = new LinkHolder(settings.writeConnectionTimeout());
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
    LinkHolder holder = mayBlock ? blocking : shared;
    try {
      return holder.current().get(deadline.remainingNanos(), NANOSECONDS);
    } catch (ExecutionException e) {
      throw Failures.ofConnecting(name(), e);
    } catch (TimeoutException e) {
      Throwable earlier = holder.lastFailure;
      StoreException why = Failures.ofConnecting(name(), earlier == null ? e : earlier);
      // The attempt goes on, and may succeed where the one before it was refused.
      throw new StoreUnavailableException(String.valueOf(why.getMessage()), why);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.ofNoReply(name(), e);
    }
  }

  /** Returns whether the link that a call would get is {@linkplain Link#isIdle idle}. */
  boolean isIdle(boolean mayBlock) {
    Link link = opened((mayBlock ? blocking : shared).attempt.get());
    return link != null && link.isIdle();
  }

  /** Returns whether new requests go to another link, since {@link #replaceIfDead}. */
  boolean hasReplaced(Link link) {
    return replaced.contains(link);
  }

  /**
   * Opens a second connection in the background. If the server answers there while the request
   * still waits, the fault is the first one's, and the second takes its place.
   *
   * @param deadline until when the first connection may still bring its replies
   */
  void replaceIfDead(Link silent, Request request, Deadline deadline) {
    shared.replaceIfDead(silent, request, deadline);
    blocking.replaceIfDead(silent, request, deadline);
  }

  /** Closes the links, so that the next call connects anew. */
  void disconnect() {
    shared.disconnect();
    blocking.disconnect();
    replaced.forEach(Link::close);
  }

  /** Closes the links for good, and returns what completes when the open ones have ended. */
  CompletableFuture<Void> close() {
    closed = true;
    CompletableFuture<Void> ended = CompletableFuture.allOf(shared.ended(), blocking.ended());
    disconnect();
    return ended;
  }

  private Link verify(Link link) {
    if (link.info().isSentinel()) {
      link.close();
      throw new StoreException(name() + " is a Sentinel: use a redis-sentinel:// URI");
    }
    if (mustBeMaster && link.info().isReplica()) {
      link.close();
      throw new StoreUnavailableException(name() + " is a replica, and Chord needs the master");
    }
    String policy = link.info().evictionPolicy();
    if (policy.startsWith("allkeys-")) {
      evictionWarning.log(
          ("%s has maxmemory-policy %s, so it drops whole contexts when it is full."
                  + " Set noeviction, or a volatile-* policy.")
              .formatted(name(), policy));
    }
    return link;
  }

  private static @Nullable Link opened(@Nullable CompletableFuture<Link> attempt) {
    return attempt != null && attempt.isDone() && !attempt.isCompletedExceptionally()
        ? attempt.join()
        : null;
  }

  /** Holds one link, or the attempt to open it, and starts another when that is of no use. */
  private final class LinkHolder {
    private final Duration timeout;
    private final AtomicReference<@Nullable CompletableFuture<Link>> attempt =
        new AtomicReference<>();
    private final AtomicBoolean replacing = new AtomicBoolean();
    private volatile long replacementEndedAt = System.nanoTime() - LONGEST_RETRY_NANOS;
    private volatile @Nullable Throwable lastFailure;
    private volatile long failedAt;
    private volatile long retryNanos;

    LinkHolder(Duration timeout) {
      this.timeout = timeout;
    }

    CompletableFuture<Link> current() {
      while (true) {
        CompletableFuture<Link> seen = attempt.get();
        if (closed) {
          return CompletableFuture.failedFuture(
              new StoreUnavailableException("The connection to " + name() + " is closed"));
        }
        if (seen != null && isStillGood(seen)) {
          return seen;
        }
        CompletableFuture<Link> next = new CompletableFuture<>();
        if (attempt.compareAndSet(seen, next)) {
          release(seen);
          Threads.start(() -> connectInto(next));
          if (closed) {
            release(next);
          }
          return next;
        }
      }
    }

    private boolean isStillGood(CompletableFuture<Link> link) {
      if (!link.isDone()) {
        return true;
      }
      return link.isCompletedExceptionally()
          ? System.nanoTime() - failedAt < retryNanos
          : link.join().isUsable();
    }

    private CompletableFuture<Link> open() {
      return Link.open(connector, timeout).thenApply(Node.this::verify);
    }

    private void connectInto(CompletableFuture<Link> result) {
      var unused =
          open()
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

    void replaceIfDead(Link silent, Request request, Deadline deadline) {
      CompletableFuture<Link> seen = attempt.get();
      if (!silent.equals(opened(seen))
          || System.nanoTime() - replacementEndedAt < LONGEST_RETRY_NANOS
          || !replacing.compareAndSet(false, true)) {
        return;
      }
      Threads.start(
          () -> {
            try {
              Link fresh = open().join();
              if (request.future().isDone()
                  || !attempt.compareAndSet(seen, CompletableFuture.completedFuture(fresh))) {
                fresh.close();
              } else {
                retire(silent, deadline);
              }
            } catch (RuntimeException serverIsAtFault) {
              // The first connection stays.
            } finally {
              replacementEndedAt = System.nanoTime();
              replacing.set(false);
            }
          });
    }

    private void retire(Link link, Deadline deadline) {
      replaced.add(link);
      var unusedRemoval = link.ended().thenRun(() -> replaced.remove(link));
      if (closed) {
        link.close();
      } else {
        var unusedTimer = link.closeAfter(deadline.remainingNanos() + timeout.toNanos());
      }
    }

    CompletableFuture<Void> ended() {
      Link link = opened(attempt.get());
      return link != null ? link.ended() : CompletableFuture.completedFuture(null);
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
