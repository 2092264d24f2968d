package dev.chord.internal.web.live;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.chord.Chord;
import dev.chord.internal.runtime.Threads;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import dev.chord.internal.web.write.Writer;
import dev.chord.spi.Deadline;
import dev.chord.web.AccessPolicy;
import java.security.Principal;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What all the requests and connections of one endpoint share. */
public final class Hub {
  private static final int WORKERS = 32;
  private static final Duration GRACE = Duration.ofSeconds(5);

  public final Chord chord;
  public final Writer writer;
  public final ClientLimits limits;

  public final PresenceQuota presenceQuota = new PresenceQuota();

  /** Counts the rechecks, so that a read can tell whether one came while it was under way. */
  public final AtomicInteger rechecks = new AtomicInteger();

  /** For what may block: the policy, a look-up in the history, closing a connection. */
  public final Executor workers;

  /** For composing and sending frames, so that a slow policy delays no change. */
  final Executor senders;

  final Topics topics;

  private final AccessPolicy policy;
  private final Threads threads = new Threads();
  private final Set<Connection> connections = ConcurrentHashMap.newKeySet();

  /** By the user's name, the flag that the next disconnect sets. */
  private final LoadingCache<String, AtomicBoolean> disconnects =
      Caffeine.newBuilder().weakValues().build(name -> new AtomicBoolean());

  private final AtomicInteger requests = new AtomicInteger();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final AtomicBoolean ticking = new AtomicBoolean();

  public Hub(Chord chord, AccessPolicy policy, Writer writer, ClientLimits limits) {
    this.chord = chord;
    this.policy = policy;
    this.writer = writer;
    this.limits = limits;
    workers = pool("web-worker", WORKERS);
    senders = pool("web-sender", Math.max(2, Runtime.getRuntime().availableProcessors()));
    topics = new Topics(chord, senders);
  }

  private Executor pool(String name, int size) {
    ThreadPoolExecutor pool = threads.pool(name, size);
    // What comes after the close only tidies up, or answers that the server is gone.
    pool.setRejectedExecutionHandler((task, unused) -> task.run());
    return pool;
  }

  /** Asks the policy. Call it on a worker. */
  public Permit permit(@Nullable Principal user, String contextId) {
    return Permit.ask(chord, policy, user, contextId);
  }

  /** Throws the refusal if the endpoint is closed. */
  public void checkOpen() {
    if (closed.get()) {
      throw new Problem(ProblemType.UNAVAILABLE, "The server is shutting down");
    }
  }

  /** Starts an HTTP request's work on a worker. A close waits for it. */
  public <T> CompletableFuture<T> serve(Supplier<CompletableFuture<T>> work) {
    requests.incrementAndGet();
    return CompletableFuture.completedFuture(work)
        .thenComposeAsync(
            start -> {
              checkOpen();
              return start.get();
            },
            workers)
        .whenComplete((result, failure) -> requests.decrementAndGet());
  }

  /** Returns a caller whom a disconnect reaches from now on, even before the connection is open. */
  public Caller admit(Caller caller) {
    Principal user = caller.user();
    if (user == null) {
      return caller;
    }
    AtomicBoolean disconnected = disconnects.get(String.valueOf(user.getName()));
    return new Caller(user, () -> disconnected.get() || caller.signedOut().getAsBoolean());
  }

  void add(Connection connection) {
    connections.add(connection);
    synchronized (ticking) {
      if (closed.get()) {
        connection.end(Ending.SHUTDOWN);
      } else if (!ticking.getAndSet(true)) {
        long period = Math.min(1000, limits.heartbeat().toMillis() / 2);
        var unused =
            threads
                .timer("web-timer")
                .scheduleWithFixedDelay(this::tick, period, period, TimeUnit.MILLISECONDS);
      }
    }
  }

  boolean remove(Connection connection) {
    return connections.remove(connection);
  }

  private void tick() {
    long now = System.nanoTime();
    connections.forEach(connection -> connection.tick(now));
    topics.tick();
  }

  public void recheck(String userName) {
    rechecks.incrementAndGet();
    connections.stream().filter(c -> c.caller.isNamed(userName)).forEach(Connection::recheck);
  }

  public void disconnect(String userName) {
    AtomicBoolean disconnected = disconnects.asMap().remove(userName);
    if (disconnected != null) {
      disconnected.set(true);
    }
    connections.stream()
        .filter(c -> c.caller.isNamed(userName))
        .forEach(c -> c.end(Ending.SIGNED_OUT));
  }

  public void close() {
    synchronized (ticking) {
      if (closed.getAndSet(true)) {
        return;
      }
    }
    await(() -> requests.get() == 0 && connections.stream().noneMatch(Connection::owesAnswers));
    connections.forEach(connection -> connection.end(Ending.SHUTDOWN));
    await(connections::isEmpty);
    threads.close(GRACE);
  }

  private static void await(BooleanSupplier condition) {
    Deadline deadline = Deadline.after(GRACE);
    while (!condition.getAsBoolean()
        && deadline.remainingNanos() > 0
        && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
    }
  }
}
