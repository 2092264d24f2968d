package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.MaintNotificationsConfig;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisClient;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.SslOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.AsyncCloseable;
import io.lettuce.core.metrics.CommandLatencyRecorder;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.NettyCustomizer;
import io.netty.channel.Channel;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Creates and ends the Lettuce clients and connections that the store owns. */
final class Clients {
  private static final System.Logger LOG = System.getLogger(Clients.class.getName());

  /** The fewest that Lettuce allows. One connection uses one thread, however many there are. */
  private static final int THREADS = 2;

  private static final int SHUTDOWN_SECONDS = 5;

  /** Set on the I/O threads of the store's own clients, and on no other. */
  private static final ThreadLocal<Executor> EVENT_LOOP = new ThreadLocal<>();

  private Clients() {}

  private static final class ChannelSetup implements NettyCustomizer {
    @Override
    public void afterChannelInitialized(Channel channel) {
      EVENT_LOOP.set(channel.eventLoop());
      // Sends the commands that wait for the I/O thread in one system call, without delaying any.
      channel.pipeline().addFirst(new FlushConsolidationHandler(64, true));
    }
  }

  /** Creates a client with threads of its own. Reconnects and deadlines are left to the store. */
  static RedisClient create(Duration connectTimeout, SslOptions tls, boolean unixSocket) {
    ClientResources resources =
        ClientResources.builder()
            .ioThreadPoolSize(THREADS)
            .computationThreadPoolSize(THREADS)
            .threadFactoryProvider(pool -> new DefaultThreadFactory("chord-redis-" + pool, true))
            .nettyCustomizer(new ChannelSetup())
            .commandLatencyRecorder(CommandLatencyRecorder.disabled())
            .build();
    SocketOptions.Builder socket = SocketOptions.builder().connectTimeout(connectTimeout);
    if (unixSocket) {
      socket.keepAlive(false); // Netty would warn of each TCP option at each connect.
    }
    ClientOptions.Builder options =
        ClientOptions.builder()
            .autoReconnect(false)
            .timeoutOptions(TimeoutOptions.create())
            .socketOptions(socket.build())
            .sslOptions(tls);
    try {
      // With these, Lettuce would move a connection to another server unasked.
      options.maintNotificationsConfig(MaintNotificationsConfig.disabled());
    } catch (LinkageError beforeLettuce7) {
      // Older versions have no such feature.
    }
    RedisClient client = RedisClient.create(resources);
    client.setOptions(options.build());
    return client;
  }

  /**
   * Returns the event loop that runs this thread. On a thread of a caller's client, whose loop
   * Lettuce does not reveal, it returns what runs tasks on the spot.
   */
  static Executor currentEventLoop() {
    return Objects.requireNonNullElse(EVENT_LOOP.get(), Runnable::run);
  }

  /** Ends a client from {@link #create}, and its threads. */
  static void destroy(RedisClient client) {
    Threads.call(
        () -> {
          await(() -> client.shutdownAsync(0, SHUTDOWN_SECONDS, SECONDS));
          await(() -> client.getResources().shutdown(0, SHUTDOWN_SECONDS, SECONDS));
          return client;
        });
  }

  /** Closes a connection, unless its client has: Lettuce logs a warning at a second close. */
  static CompletableFuture<Void> close(AsyncCloseable connection) {
    return connection instanceof RedisChannelHandler<?, ?> handler && handler.isClosed()
        ? CompletableFuture.completedFuture(null)
        : connection.closeAsync();
  }

  /** Waits even on an interrupted thread, which is a common one to close things. */
  static void await(Supplier<Future<?>> shutdown) {
    boolean interrupted = Thread.interrupted();
    try {
      shutdown.get().get(SHUTDOWN_SECONDS, SECONDS);
    } catch (InterruptedException e) {
      interrupted = true;
    } catch (ExecutionException | TimeoutException | RuntimeException e) {
      LOG.log(Level.WARNING, "The Redis client did not shut down cleanly", e);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
