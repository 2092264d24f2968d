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
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One TCP connection, shared by all threads. It is never reconnected: when it breaks or falls
 * silent it is closed, with all that is queued on it, and its {@link Node} opens another. So no
 * queue grows during an outage, and a {@code WAIT} always follows its write on the same connection.
 */
final class Link {
  /** After this many timeouts without traffic, a NAT or firewall may have dropped a connection. */
  private static final int TIMEOUTS_UNTIL_IDLE = 10;

  private final StatefulRedisConnection<byte[], byte[]> connection;
  private final AsyncCloseable owner;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final long timeoutNanos;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile @Nullable Request overdue;
  private volatile ServerInfo info = new ServerInfo(Map.of());
  private volatile long lastReplyAt = System.nanoTime();

  /** Calls into Lettuce run here, and so off the caller's thread: see {@link Threads}. */
  private volatile Executor eventLoop = Runnable::run;

  private volatile @Nullable Request lastWait;

  private Link(Connector.Opened opened, Duration timeout) {
    connection = opened.connection();
    owner = opened.owner();
    timeoutNanos = timeout.toNanos();
  }

  /** Connects, and asks the server what it is. It may block, as a {@link Connector} does. */
  static CompletableFuture<Link> open(Connector connector, Duration timeout) {
    return connector.connect().thenCompose(opened -> greet(opened, timeout));
  }

  private static CompletableFuture<Link> greet(Connector.Opened opened, Duration timeout) {
    Link link = new Link(opened, timeout);
    StatefulRedisConnection<byte[], byte[]> connection = opened.connection();
    connection.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            link.close();
          }
        });
    Request hello = Request.of(CommandType.HELLO);
    Request info = Request.of(CommandType.INFO);
    // Attached before the request is sent, so it runs on the thread that reads the reply.
    CompletableFuture<?> greeted =
        hello
            .future()
            .whenComplete((reply, failure) -> link.eventLoop = Clients.currentEventLoop());
    Future<?> timer = link.closeAfter(link.timeoutNanos);
    link.send(List.of(hello, info));
    return CompletableFuture.allOf(greeted, info.future())
        .handle(
            (done, failure) -> {
              timer.cancel(false);
              link.info = ServerInfo.of(hello, info);
              return link;
            });
  }

  ServerInfo info() {
    return info;
  }

  /** Sends the requests in one flush. A failure shows in their replies. */
  void send(List<Request> requests) {
    onEventLoop(() -> dispatch(requests));
  }

  private void onEventLoop(Runnable task) {
    try {
      eventLoop.execute(task);
    } catch (RejectedExecutionException shutDown) {
      Threads.start(task);
    }
  }

  private void dispatch(List<Request> requests) {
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
      expectReply(request);
    } else if (reply instanceof Reply.Lost) {
      close();
    } else {
      lastReplyAt = System.nanoTime();
    }
    return reply;
  }

  /** Sends one request, and waits for its reply. */
  Reply exchange(Request request, Deadline deadline) {
    send(List.of(request));
    return await(request, deadline);
  }

  /** Returns for how long no reply at all has come while this request waited. */
  long silentNanos(Request request) {
    return Math.min(request.ageNanos(), System.nanoTime() - lastReplyAt);
  }

  /** Returns whether the link has been unused for so long that it may be dead unnoticed. */
  boolean isIdle() {
    return System.nanoTime() - lastReplyAt > TIMEOUTS_UNTIL_IDLE * timeoutNanos;
  }

  /** Returns how long a request may stay unanswered before the link counts as dead. */
  long timeoutNanos() {
    return timeoutNanos;
  }

  /** Notes a request that nobody waits for. If it stays unanswered, the link counts as dead. */
  void expectReply(Request request) {
    Request oldest = overdue;
    if (oldest == null || oldest.future().isDone()) {
      overdue = request;
    }
  }

  /**
   * Returns a {@code WAIT} that covers every write answered so far. Replies come in order, so one
   * that is still unanswered was sent after those writes, and can be shared.
   */
  Request waitForReplicas(Replication replication) {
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
        oldest != null && !oldest.future().isDone() && oldest.ageNanos() > timeoutNanos;
    return !silent && !closed.get() && connection.isOpen();
  }

  void close() {
    if (closed.compareAndSet(false, true)) {
      onEventLoop(
          () -> {
            var unused = Clients.close(owner).whenComplete((done, failure) -> ended.complete(null));
          });
    }
  }

  Future<?> closeAfter(long nanos) {
    return connection.getResources().eventExecutorGroup().schedule(this::close, nanos, NANOSECONDS);
  }

  /** Returns what completes when the connection has ended after {@link #close}. */
  CompletableFuture<Void> ended() {
    return ended;
  }
}
