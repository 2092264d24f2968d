package dev.chord.store.redis;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.api.StoreException;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.RedisException;
import io.lettuce.core.api.async.BaseRedisAsyncCommands;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.api.async.RedisPubSubAsyncCommands;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stays subscribed to a changing set of contexts' channels, each on the master of its slot. The
 * state belongs to one thread, which never waits for a server, so a dead node holds up no other.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Each outcome comes back as a task.
final class Channels {
  private static final long FIRST_PAUSE_MILLIS = 10;
  private static final long LONGEST_PAUSE_MILLIS = 1000;

  /** So many channels may be left behind on a connection, beyond as many as it has in use. */
  private static final int SPARE = 64;

  /** The channel of an id, which is its key, and the slot whose master is to send it. */
  record Channel(String id, int slot) {}

  private final Topology topology;
  private final Keyspace keyspace;
  private final long timeoutNanos;
  private final boolean sharded;
  private final Consumer<String> news;
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(
          1, task -> Threads.daemon(task, "subscriber"), new ThreadPoolExecutor.DiscardPolicy());

  private final Map<Node, Line> lines = new HashMap<>();
  private final Map<Channel, Line> placed = new HashMap<>();
  private final Set<Channel> unplaced = new HashSet<>();
  private final Map<Channel, CompletableFuture<Void>> firstTries = new HashMap<>();
  private long pauseMillis = FIRST_PAUSE_MILLIS;
  private boolean retrying;
  private boolean mayUnsubscribe = true;
  private volatile boolean closed;

  /**
   * Creates an empty set.
   *
   * @param sharded whether these are the shard channels of Redis 7
   * @param news gets the id at each message, and each time that its messages begin to flow
   */
  Channels(Topology topology, Settings settings, boolean sharded, Consumer<String> news) {
    this.topology = topology;
    this.keyspace = settings.keyspace();
    this.timeoutNanos = settings.connectionTimeout().toNanos();
    this.sharded = sharded;
    this.news = news;
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    thread.scheduleWithFixedDelay(this::heartbeat, timeoutNanos, timeoutNanos, NANOSECONDS);
  }

  /** Returns whether this Lettuce can subscribe to shard channels, as it can from 6.4 on. */
  static boolean canBeSharded() {
    try {
      RedisPubSubAsyncCommands.class.getMethod("sunsubscribe", Object[].class);
      return true;
    } catch (NoSuchMethodException e) {
      return false;
    }
  }

  /** Returns how the first attempt to subscribe ends. After a failure the attempts go on. */
  CompletableFuture<Void> add(Channel channel) {
    CompletableFuture<Void> firstTry = new CompletableFuture<>();
    run(
        () -> {
          firstTries.put(channel, firstTry);
          if (!placed.containsKey(channel)) {
            place(channel);
          }
        });
    return firstTry;
  }

  void remove(Channel channel) {
    run(() -> displace(channel));
  }

  /** Gives up the connections for new ones. */
  void reconnect() {
    run(() -> List.copyOf(lines.values()).forEach(line -> line.drop(new TimeoutException())));
  }

  void close() {
    CompletableFuture<Void> ended = new CompletableFuture<>();
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
    }
    thread.execute(
        () ->
            CompletableFuture.allOf(
                    lines.values().stream().map(Line::close).toArray(CompletableFuture<?>[]::new))
                .whenComplete((done, failure) -> ended.complete(null)));
    Clients.await(() -> ended);
    thread.shutdown();
  }

  private void run(Runnable task) {
    thread.execute(
        () -> {
          if (!closed) {
            task.run();
          }
        });
  }

  private void place(Channel channel) {
    unplaced.remove(channel);
    Line line = lines.computeIfAbsent(topology.ownerOf(channel.slot()), Line::new);
    placed.put(channel, line);
    line.channels.add(channel);
    line.subscribe(channel);
  }

  private void displace(Channel channel) {
    unplaced.remove(channel);
    firstTries.remove(channel);
    Line line = placed.remove(channel);
    if (line != null) {
      line.channels.remove(channel);
      line.unsubscribe(channel);
    }
  }

  private void retryLater(Channel channel, StoreException cause) {
    CompletableFuture<Void> firstTry = firstTries.remove(channel);
    if (firstTry != null) {
      firstTry.completeExceptionally(cause);
    }
    placed.remove(channel);
    unplaced.add(channel);
    if (!retrying) {
      retrying = true;
      topology.refreshSoon();
      thread.schedule(() -> run(this::retry), pauseMillis, MILLISECONDS);
      pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
    }
  }

  private void retry() {
    retrying = false;
    List.copyOf(unplaced).forEach(this::place);
  }

  /** Finds connections that have died in silence, and channels whose slot has moved unannounced. */
  private void heartbeat() {
    if (closed) {
      return;
    }
    for (Line line : List.copyOf(lines.values())) {
      line.ping();
      for (Channel channel : List.copyOf(line.channels)) {
        if (!topology.ownerOf(channel.slot()).equals(line.node)) {
          displace(channel);
          place(channel);
        }
      }
    }
  }

  /** One connection, with the channels that are placed on it. */
  private final class Line {
    final Node node;
    final Set<Channel> channels = new HashSet<>();

    private final CompletableFuture<Connector.Listening> attempt;
    private @Nullable RedisPubSubAsyncCommands<byte[], byte[]> commands;
    private boolean owesPong;
    private int leftBehind;
    private boolean dropped;

    Line(Node node) {
      this.node = node;
      attempt = Threads.supply(node.connector()::connectPubSub).thenCompose(Function.identity());
      attempt.whenComplete(
          (opened, failure) ->
              run(
                  () -> {
                    if (failure != null) {
                      drop(failure);
                    } else if (!dropped) {
                      attach(opened);
                    }
                  }));
    }

    private void attach(Connector.Listening opened) {
      opened
          .connection()
          .addListener(
              new RedisConnectionStateListener() {
                @Override
                public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
                  run(() -> drop(new RedisException("Connection closed")));
                }
              });
      opened.connection().addListener(new Messages(this));
      commands = opened.connection().async();
      channels.forEach(this::subscribe);
    }

    private void send(
        Function<RedisPubSubAsyncCommands<byte[], byte[]>, CompletionStage<?>> command,
        Runnable answered,
        Consumer<Throwable> refused) {
      if (commands == null || dropped) {
        return;
      }
      CompletableFuture.completedFuture(commands)
          .thenCompose(ready -> command.apply(ready).thenApply(reply -> true))
          .whenComplete(
              (reply, failure) ->
                  run(
                      () -> {
                        if (failure == null) {
                          answered.run();
                        } else if (failure.getCause() instanceof RedisCommandExecutionException) {
                          refused.accept(failure);
                        } else {
                          drop(failure);
                        }
                      }));
    }

    void subscribe(Channel channel) {
      byte[] name = keyspace.key(channel.id());
      send(
          redis -> sharded ? redis.ssubscribe(name) : redis.subscribe(name),
          () -> confirm(channel),
          failure -> lose(channel, failure));
    }

    private void confirm(Channel channel) {
      pauseMillis = FIRST_PAUSE_MILLIS;
      if (channels.contains(channel)) {
        news.accept(channel.id());
        CompletableFuture<Void> firstTry = firstTries.remove(channel);
        if (firstTry != null) {
          firstTry.complete(null);
        }
      }
    }

    void lose(Channel channel, Throwable cause) {
      if (channels.remove(channel)) {
        retryLater(channel, Failures.ofConnecting(node.name(), cause));
      }
    }

    /** A user without the permission is rid of channels only by a new connection. */
    void unsubscribe(Channel channel) {
      byte[] name = keyspace.key(channel.id());
      if (mayUnsubscribe) {
        send(
            redis -> sharded ? redis.sunsubscribe(name) : redis.unsubscribe(name),
            () -> {},
            failure -> {
              mayUnsubscribe &= !Failures.isDenial(Failures.ofConnecting(node.name(), failure));
              leaveBehind();
            });
      } else {
        leaveBehind();
      }
    }

    private void leaveBehind() {
      if (++leftBehind > channels.size() + SPARE) {
        drop(new TimeoutException());
      }
    }

    /** An error, as from a server that cannot save, shows as well that the connection lives. */
    void ping() {
      if (owesPong) {
        drop(new TimeoutException());
      } else if (commands != null) {
        owesPong = true;
        send(BaseRedisAsyncCommands::ping, () -> owesPong = false, failure -> owesPong = false);
      }
    }

    void drop(Throwable cause) {
      if (!dropped) {
        dropped = true;
        lines.remove(node);
        StoreException failure = Failures.ofConnecting(node.name(), cause);
        channels.forEach(channel -> retryLater(channel, failure));
        channels.clear();
        close();
      }
    }

    /** Returns what completes when an open connection has ended. */
    CompletableFuture<Void> close() {
      CompletableFuture<Void> ended = attempt.thenCompose(opened -> Clients.close(opened.owner()));
      return attempt.isDone() ? ended : CompletableFuture.completedFuture(null);
    }
  }

  private final class Messages extends RedisPubSubAdapter<byte[], byte[]> {
    private final Line line;

    Messages(Line line) {
      this.line = line;
    }

    @Override
    public void message(byte[] channel, byte[] message) {
      if (!closed) {
        news.accept(keyspace.id(channel));
      }
    }

    @Override
    public void smessage(byte[] channel, byte[] message) {
      message(channel, message);
    }

    /** Redis ends a subscription by itself when the slot leaves the node. */
    @Override
    public void sunsubscribed(byte[] name, long count) {
      Channel channel = new Channel(keyspace.id(name), topology.slot(name));
      run(() -> line.lose(channel, new TimeoutException()));
    }
  }
}
