package dev.chord.store.redis;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.AsyncCloseable;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Opens connections to one server, without blocking. */
final class Connector {
  private static final ByteArrayCodec BYTES = ByteArrayCodec.INSTANCE;

  /** A new connection, and what must be closed to end it. */
  record Opened(StatefulRedisConnection<byte[], byte[]> connection, AsyncCloseable owner) {
    static Opened alone(StatefulRedisConnection<byte[], byte[]> connection) {
      return new Opened(connection, connection);
    }
  }

  private final String name;
  private final @Nullable Address address;
  private final Supplier<CompletionStage<Opened>> commands;
  private final Supplier<CompletionStage<StatefulRedisPubSubConnection<byte[], byte[]>>> messages;

  private Connector(
      String name,
      @Nullable Address address,
      Supplier<CompletionStage<Opened>> commands,
      Supplier<CompletionStage<StatefulRedisPubSubConnection<byte[], byte[]>>> messages) {
    this.name = name;
    this.address = address;
    this.commands = commands;
    this.messages = messages;
  }

  /** Connects to the server at a URI, or to the master that the URI's Sentinels name. */
  static Connector to(RedisClient client, RedisURI uri) {
    Address address = uri.getSentinels().isEmpty() ? Address.of(uri) : null;
    return new Connector(
        address != null
            ? "Redis at " + address
            : "the Sentinels' Redis master '" + uri.getSentinelMasterId() + "'",
        address,
        () -> client.connectAsync(BYTES, uri).thenApply(Opened::alone),
        () -> client.connectPubSubAsync(BYTES, uri));
  }

  /** Connects to the client's own URI, which Lettuce offers only as a call that blocks. */
  static Connector through(RedisClient client) {
    return new Connector(
        "Redis",
        null,
        () -> inBackground(() -> Opened.alone(client.connect(BYTES))),
        () -> inBackground(() -> client.connectPubSub(BYTES)));
  }

  /**
   * Connects to one node with a cluster client's settings. Those are private to the client, and it
   * hands out a node's connection only as part of a cluster connection, which closes it.
   */
  static Connector through(RedisClusterClient client, Address node) {
    return new Connector(
        "Redis at " + node,
        node,
        () ->
            knowing(client, node)
                .thenCompose(known -> client.connectAsync(BYTES))
                .thenCompose(cluster -> nodeOf(cluster, node)),
        () -> client.connectPubSubAsync(BYTES).thenApply(connection -> connection));
  }

  /** A cluster client refuses to connect to a node that it has not heard of. */
  private static CompletionStage<Void> knowing(RedisClusterClient client, Address node) {
    return client.getPartitions().getPartition(node.host(), node.port()) == null
        ? client.refreshPartitionsAsync()
        : CompletableFuture.completedStage(null);
  }

  private static CompletionStage<Opened> nodeOf(
      StatefulRedisClusterConnection<byte[], byte[]> cluster, Address node) {
    return guarded(() -> cluster.getConnectionAsync(node.host(), node.port()))
        .thenApply(connection -> new Opened(connection, cluster))
        .exceptionallyCompose(
            failure ->
                cluster.closeAsync().thenCompose(done -> CompletableFuture.failedStage(failure)));
  }

  /** Returns what messages call the server; it holds no password. */
  String name() {
    return name;
  }

  /** Returns the server's address, or null if only Lettuce knows it. */
  @Nullable Address address() {
    return address;
  }

  CompletableFuture<Opened> connect() {
    return guarded(commands);
  }

  CompletableFuture<StatefulRedisPubSubConnection<byte[], byte[]>> connectPubSub() {
    return guarded(messages);
  }

  private static <T> CompletionStage<T> inBackground(Supplier<T> connect) {
    return CompletableFuture.supplyAsync(
        connect,
        task -> {
          Thread thread = new Thread(task, "chord-redis-connect");
          thread.setDaemon(true);
          thread.start();
        });
  }

  private static <T> CompletableFuture<T> guarded(Supplier<CompletionStage<T>> connect) {
    try {
      return connect.get().toCompletableFuture();
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
