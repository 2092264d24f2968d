package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.spi.Deadline;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.api.AsyncCloseable;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One TCP connection, shared by all threads. It is never reconnected: when it breaks or falls
 * silent it is closed, with all that is queued on it, and its {@link Node} opens another. So no
 * queue grows during an outage, and a {@code WAIT} always follows its write on the same connection.
 */
final class Link {
  private final StatefulRedisConnection<byte[], byte[]> connection;
  private final AsyncCloseable owner;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final long patienceNanos;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile @Nullable Request overdue;
  private volatile Object server = new Object();
  private volatile boolean replica;
  private volatile boolean sentinel;
  private volatile @Nullable Request lastWait;

  private Link(Connector.Opened opened, Duration patience) {
    connection = opened.connection();
    owner = opened.owner();
    patienceNanos = patience.toNanos();
  }

  /** Takes over a new connection, and asks the server what it is. */
  static CompletableFuture<Link> open(Connector.Opened opened, Duration patience) {
    Link link = new Link(opened, patience);
    StatefulRedisConnection<byte[], byte[]> connection = opened.connection();
    connection.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            link.close();
          }
        });
    Request hello = Request.of(CommandType.HELLO);
    Request info = Request.of(CommandType.INFO, "server");
    Future<?> timer =
        connection
            .getResources()
            .eventExecutorGroup()
            .schedule(link::close, link.patienceNanos, NANOSECONDS);
    link.send(List.of(hello, info));
    // Either may be forbidden to the user, or unknown to a proxy. The link works without them.
    return CompletableFuture.allOf(hello.future(), info.future())
        .handle(
            (done, failure) -> {
              timer.cancel(false);
              link.learn(hello, info);
              return link;
            });
  }

  private void learn(Request hello, Request info) {
    Deadline now = Deadline.after(Duration.ZERO);
    if (hello.await(now) instanceof Reply.Answered fields) {
      for (int i = 0; i + 1 < fields.values().size(); i += 2) {
        String field = fields.text(i) + "=" + fields.text(i + 1);
        replica = replica || field.equals("role=replica");
        sentinel = sentinel || field.equals("mode=sentinel");
      }
    }
    if (info.await(now) instanceof Reply.Answered lines) {
      lines.text(0).lines().filter(l -> l.startsWith("run_id:")).forEach(id -> server = id);
    }
  }

  /** Returns what is equal for two links only if they lead to the same run of the same server. */
  Object server() {
    return server;
  }

  boolean leadsToReplica() {
    return replica;
  }

  boolean leadsToSentinel() {
    return sentinel;
  }

  /** Sends the requests in one flush. A failure shows in their replies. */
  void send(List<Request> requests) {
    try {
      // A caller's client may bound its queue, and would refuse a larger batch as a whole.
      if (requests.size() == 1 || requests.size() > connection.getOptions().getRequestQueueSize()) {
        for (Request request : requests) {
          connection.dispatch(request.future());
        }
      } else {
        connection.dispatch(requests.stream().map(Request::future).toList());
      }
    } catch (RuntimeException e) {
      requests.forEach(request -> request.future().completeExceptionally(e));
    }
  }

  /** Waits for the reply to a request that was sent here. */
  Reply await(Request request, Deadline deadline) {
    Reply reply = request.await(deadline);
    if (!request.future().isDone()) {
      watch(request);
    } else if (reply instanceof Reply.Lost) {
      close();
    }
    return reply;
  }

  /** Notes a request that nobody waits for. If it stays unanswered, the link counts as dead. */
  void watch(Request request) {
    Request oldest = overdue;
    if (oldest == null || oldest.future().isDone()) {
      overdue = request;
    }
  }

  /**
   * Returns a {@code WAIT} that covers every write answered so far. Replies come in order, so one
   * that is still unanswered was sent after those writes, and can be shared.
   */
  Request replicated(Replication replication) {
    Request wait = lastWait;
    if (wait == null || wait.future().isDone()) {
      wait = replication.request();
      send(List.of(wait));
      lastWait = wait;
    }
    return wait;
  }

  boolean isUsable() {
    Request oldest = overdue;
    boolean silent =
        oldest != null && !oldest.future().isDone() && oldest.ageNanos() > patienceNanos;
    return !silent && !closed.get() && connection.isOpen();
  }

  void close() {
    if (closed.compareAndSet(false, true)) {
      var unused = Clients.close(owner).whenComplete((done, failure) -> ended.complete(null));
    }
  }

  /** Returns what completes when the connection has ended after {@link #close}. */
  CompletableFuture<Void> ended() {
    return ended;
  }
}
