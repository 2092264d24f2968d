package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.RedisChannelHandler;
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

  /** Chooses the server to try, given how many tries in a row have failed. */
  interface Servers {
    Connector choose(int failures);
  }

  /** Hears of messages. Neither method may block. */
  interface Listener {
    void message(byte[] message);

    /** Messages flow again, and some may have been lost. */
    void resubscribed();
  }

  private final Servers servers;
  private final byte[] channel;
  private final Listener listener;
  private final long patienceNanos;
  private final Thread thread = new Thread(this::run, "chord-redis-subscriber");

  /** Opens at the first subscription, or at a failure that no retry will mend. */
  private final CountDownLatch settled = new CountDownLatch(1);

  /** Opens when the present connection is to be given up. */
  private volatile CountDownLatch leaving = new CountDownLatch(1);

  private volatile boolean hasSubscribed;
  private volatile @Nullable StoreException lastFailure;
  private volatile boolean closed;
  private int failures;

  Subscriber(Servers servers, byte[] channel, Listener listener, Duration patience) {
    this.servers = servers;
    this.channel = channel;
    this.listener = listener;
    patienceNanos = patience.toNanos();
  }

  void start() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Waits until messages flow, or throws why they do not. */
  void awaitSubscribed(Deadline deadline) {
    try {
      if (settled.await(deadline.remainingNanos(), NANOSECONDS) && hasSubscribed) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.ofSilence("Redis", e);
    }
    StoreException failure = lastFailure;
    throw failure != null ? failure : Failures.ofSilence("Redis", new TimeoutException());
  }

  /** Gives up the present connection, or the one being opened, for a new one. */
  void reconnect() {
    leaving.countDown();
  }

  void close() {
    closed = true;
    thread.interrupt();
    boolean interrupted = Thread.interrupted();
    try {
      NANOSECONDS.timedJoin(thread, patienceNanos);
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
          report(Failures.ofConnecting(server.name(), e));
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
    if (!(failure instanceof StoreUnavailableException)) {
      settled.countDown();
    }
    if (failures == 0 && !closed) {
      LOG.log(Level.INFO, "A subscription is down and will be retried: {0}", failure.getMessage());
    }
    failures = Math.max(1, failures + 1);
  }

  /** Returns or throws when the connection has ended. */
  private void listenTo(Connector server)
      throws InterruptedException, ExecutionException, TimeoutException {
    CountDownLatch broken = new CountDownLatch(1);
    leaving = broken;
    CompletableFuture<StatefulRedisPubSubConnection<byte[], byte[]>> attempt =
        server.connectPubSub();
    try {
      StatefulRedisPubSubConnection<byte[], byte[]> connection = attempt.get();
      attach(connection, broken);
      connection.async().subscribe(channel).get(patienceNanos, NANOSECONDS);
      if (hasSubscribed) {
        listener.resubscribed();
      }
      failures = 0;
      hasSubscribed = true;
      settled.countDown();
      while (!broken.await(patienceNanos, NANOSECONDS)) {
        connection.async().ping().get(patienceNanos, NANOSECONDS);
      }
    } finally {
      CompletableFuture<Void> ended = attempt.thenCompose(Clients::close);
      if (attempt.isDone()) {
        // Lettuce logs a warning if its client shuts down while a connection is closing.
        ended.exceptionally(failure -> null).join();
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
