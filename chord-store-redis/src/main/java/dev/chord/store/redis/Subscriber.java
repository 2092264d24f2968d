package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Stays subscribed to one channel. Its thread connects, pings to notice a connection that has died
 * in silence, and connects again; messages arrive on Lettuce's I/O thread.
 */
final class Subscriber {
  private static final System.Logger LOG = System.getLogger(Subscriber.class.getName());
  private static final long FIRST_PAUSE_MILLIS = 10;
  private static final long LONGEST_PAUSE_MILLIS = 1000;
  private static final int TIMEOUTS_AFTER_DENIAL = 20;

  /** Chooses the server to try, given how many tries in a row have failed. */
  interface Servers {
    Connector choose(int failures);
  }

  /** Hears of messages. */
  interface Listener {
    /** Runs on the I/O thread, so it must not block. */
    void message(byte[] message);

    /**
     * Messages flow from here on. If this throws, the subscriber connects anew.
     *
     * @param again whether they flowed before, so that some may have been lost
     */
    void subscribed(boolean again);
  }

  private final Servers servers;
  private final byte[] channel;
  private final Listener listener;
  private final long timeoutNanos;
  private final OneTimeWarning deniedWarning;
  private final Thread thread = Threads.daemon(this::run, "subscriber");

  /** Opens at the first subscription, or at a failure that no retry will mend. */
  private final CountDownLatch firstOutcome = new CountDownLatch(1);

  /** Opens when the present connection is to be given up. */
  private volatile CountDownLatch abandonConnection = new CountDownLatch(1);

  private volatile boolean hasSubscribed;
  private volatile @Nullable StoreException lastFailure;
  private volatile boolean closed;
  private int failures;

  Subscriber(
      Servers servers,
      byte[] channel,
      Listener listener,
      Duration timeout,
      OneTimeWarning deniedWarning) {
    this.deniedWarning = deniedWarning;
    this.servers = servers;
    this.channel = channel;
    this.listener = listener;
    timeoutNanos = timeout.toNanos();
  }

  void start() {
    thread.start();
  }

  /** Waits until messages flow, or throws why they do not. */
  void awaitSubscribed(Deadline deadline) {
    try {
      if (firstOutcome.await(deadline.remainingNanos(), NANOSECONDS) && hasSubscribed) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.ofNoReply("Redis", e);
    }
    StoreException failure = lastFailure;
    throw failure != null ? failure : Failures.ofNoReply("Redis", new TimeoutException());
  }

  /** Returns how long not to ask again for a channel that the user may not have. */
  Duration pauseAfterDenial() {
    return Duration.ofNanos(TIMEOUTS_AFTER_DENIAL * timeoutNanos);
  }

  /** Gives up the present connection, or the one being opened, for a new one. */
  void reconnect() {
    abandonConnection.countDown();
  }

  void close() {
    closed = true;
    thread.interrupt();
    boolean interrupted = Thread.interrupted();
    try {
      NANOSECONDS.timedJoin(thread, timeoutNanos);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      while (!closed) {
        Connector server = servers.choose(failures);
        try {
          listenTo(server);
        } catch (ExecutionException | TimeoutException | RuntimeException e) {
          StoreException failure = Failures.ofConnecting(server.name(), e);
          report(failure);
          if (Failures.isDenial(failure)) {
            NANOSECONDS.sleep(pauseAfterDenial().toNanos());
          }
        }
        long pause = FIRST_PAUSE_MILLIS << Math.min(failures, 10);
        MILLISECONDS.sleep(Math.min(pause, LONGEST_PAUSE_MILLIS));
      }
    } catch (InterruptedException closing) {
      // Only close() interrupts this thread.
    }
  }

  private void report(StoreException failure) {
    lastFailure = failure;
    if (Failures.isDenial(failure)) {
      deniedWarning.log(
          "The Redis user may not subscribe to '%s', so Chord is slower to notice changes (NOPERM)"
              .formatted(new String(channel, UTF_8)));
    } else if (failures == 0 && hasSubscribed && !closed) {
      LOG.log(Level.INFO, "A subscription is down and will be retried: {0}", failure.getMessage());
    }
    if (!(failure instanceof StoreUnavailableException)) {
      firstOutcome.countDown();
    }
    failures = Math.max(1, failures + 1);
  }

  /** Returns or throws when the connection has ended. */
  private void listenTo(Connector server)
      throws InterruptedException, ExecutionException, TimeoutException {
    CountDownLatch broken = new CountDownLatch(1);
    abandonConnection = broken;
    CompletableFuture<Connector.Listening> attempt = server.connectPubSub();
    try {
      StatefulRedisPubSubConnection<byte[], byte[]> connection = attempt.get().connection();
      attach(connection, broken);
      connection.async().subscribe(channel).get(timeoutNanos, NANOSECONDS);
      listener.subscribed(hasSubscribed);
      failures = 0;
      hasSubscribed = true;
      firstOutcome.countDown();
      while (!broken.await(timeoutNanos, NANOSECONDS)) {
        ping(connection);
      }
    } finally {
      CompletableFuture<Void> ended = attempt.thenCompose(opened -> Clients.close(opened.owner()));
      if (attempt.isDone()) {
        // Lettuce logs a warning if its client shuts down while a connection is closing.
        ended.exceptionally(failure -> null).join();
      }
    }
  }

  private void ping(StatefulRedisPubSubConnection<byte[], byte[]> connection)
      throws InterruptedException, ExecutionException, TimeoutException {
    try {
      connection.async().ping().get(timeoutNanos, NANOSECONDS);
    } catch (ExecutionException e) {
      // An error, as from a server that cannot save, shows as well that the connection lives.
      if (!(e.getCause() instanceof RedisCommandExecutionException)) {
        throw e;
      }
    }
  }

  private void attach(
      StatefulRedisPubSubConnection<byte[], byte[]> connection, CountDownLatch broken) {
    connection.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            broken.countDown();
          }
        });
    connection.addListener(
        new RedisPubSubAdapter<byte[], byte[]>() {
          @Override
          public void message(byte[] from, byte[] message) {
            if (!closed) {
              listener.message(message);
            }
          }
        });
  }
}
