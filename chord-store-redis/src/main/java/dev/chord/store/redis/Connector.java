package dev.chord.store.redis;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.AsyncCloseable;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Opens connections to one server. It may block, so only the store's own threads call it. */
final class Connector {
  private static final ByteArrayCodec BYTES = ByteArrayCodec.INSTANCE;

  /** A new connection, and what must be closed to end it. */
  record Opened(StatefulRedisConnection<byte[], byte[]> connection, AsyncCloseable owner) {
    static Opened alone(StatefulRedisConnection<byte[], byte[]> connection) {
      return new Opened(connection, connection);
    }
  }

  /** The same for a connection that takes messages. */
  record Listening(StatefulRedisPubSubConnection<byte[], byte[]> connection, AsyncCloseable owner) {
    static Listening alone(StatefulRedisPubSubConnection<byte[], byte[]> connection) {
      return new Listening(connection, connection);
    }
  }

  private final String name;
  private final @Nullable Address address;
  private final Supplier<CompletionStage<Opened>> commands;
  private final Supplier<CompletionStage<Listening>> messages;

  private Connector(
      String name,
      @Nullable Address address,
      Supplier<CompletionStage<Opened>> commands,
      Supplier<CompletionStage<Listening>> messages) {
    this.name = name;
    this.address = address;
    this.commands = commands;
    this.messages = messages;
  }

  /** Connects to the host or the Unix socket of a URI. */
  static Connector to(RedisClient client, RedisURI uri) {
    Address address = uri.getSocket() == null ? Address.of(uri) : null;
    return new Connector(
        "Redis at " + (address != null ? address : uri.getSocket()),
        address,
        () -> client.connectAsync(BYTES, uri).thenApply(Opened::alone),
        () -> client.connectPubSubAsync(BYTES, uri).thenApply(Listening::alone));
  }

  /** Connects to whichever server a lookup finds at that moment. */
  static Connector lookingUp(String name, Supplier<Connector> lookup) {
    return new Connector(
        name, null, () -> lookup.get().connect(), () -> lookup.get().connectPubSub());
  }

  /** Connects to the client's own URI, which Lettuce offers only as a call that blocks. */
  static Connector through(RedisClient client) {
    return new Connector(
        "Redis",
        null,
        () -> Threads.supply(() -> Opened.alone(client.connect(BYTES))),
        () -> Threads.supply(() -> Listening.alone(client.connectPubSub(BYTES))));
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
                .thenCompose(
                    cluster ->
                        partOf(cluster, () -> cluster.getConnectionAsync(node.host(), node.port()))
                            .thenApply(connection -> new Opened(connection, cluster))),
        () ->
            knowing(client, node)
                .thenCompose(known -> client.connectPubSubAsync(BYTES))
                .thenCompose(
                    cluster ->
                        partOf(cluster, () -> cluster.getConnectionAsync(node.host(), node.port()))
                            .thenApply(connection -> new Listening(connection, cluster))));
  }

  /** A cluster client refuses to connect to a node that it has not heard of. */
  private static CompletionStage<Void> knowing(RedisClusterClient client, Address node) {
    return client.getPartitions().getPartition(node.host(), node.port()) == null
        ? client.refreshPartitionsAsync()
        : CompletableFuture.completedStage(null);
  }

  /** Takes a node's connection from a cluster connection, which is closed if that fails. */
  private static <T> CompletionStage<T> partOf(
      AsyncCloseable cluster, Supplier<CompletionStage<T>> part) {
    return guarded(part)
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

  CompletableFuture<Listening> connectPubSub() {
    return guarded(messages);
  }

  /**
   * Returns a connector that tries a second way to the same server, if there is one, when this one
   * fails. If both do, the first failure is reported.
   */
  Connector orElse(Supplier<Optional<Connector>> second) {
    return new Connector(
        name,
        address,
        () -> tryBoth(second, Connector::connect),
        () -> tryBoth(second, Connector::connectPubSub));
  }

  private <T> CompletionStage<T> tryBoth(
      Supplier<Optional<Connector>> second, Function<Connector, CompletableFuture<T>> connect) {
    CompletableFuture<T> first = connect.apply(this);
    return first.exceptionallyCompose(
        failure -> second.get().map(connect).orElse(first).exceptionallyCompose(also -> first));
  }

  private static <T> CompletableFuture<T> guarded(Supplier<CompletionStage<T>> connect) {
    try {
      return connect.get().toCompletableFuture();
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
