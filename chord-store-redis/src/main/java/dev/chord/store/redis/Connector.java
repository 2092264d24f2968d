package dev.chord.store.redis;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections to one server, without blocking.
 *
 * @param name what messages call the server; it holds no password
 * @param client the client to connect with
 * @param uri the server, or null for the one that the client was created for
 */
record Connector(String name, RedisClient client, @Nullable RedisURI uri) {
  private static final ByteArrayCodec BYTES = ByteArrayCodec.INSTANCE;

  static Connector to(RedisClient client, RedisURI uri) {
    return new Connector("Redis at " + uri.getHost() + ":" + uri.getPort(), client, uri);
  }

  CompletableFuture<StatefulRedisConnection<byte[], byte[]>> connect() {
    return uri == null
        ? inBackground(() -> client.connect(BYTES))
        : guarded(() -> client.connectAsync(BYTES, uri).toCompletableFuture());
  }

  CompletableFuture<StatefulRedisPubSubConnection<byte[], byte[]>> connectPubSub() {
    return uri == null
        ? inBackground(() -> client.connectPubSub(BYTES))
        : guarded(() -> client.connectPubSubAsync(BYTES, uri).toCompletableFuture());
  }

  /** Lettuce can reach a client's own URI only by a call that blocks, past any deadline of ours. */
  private static <T> CompletableFuture<T> inBackground(Supplier<T> connect) {
    return CompletableFuture.supplyAsync(
        connect,
        task -> {
          Thread thread = new Thread(task, "chord-redis-connect");
          thread.setDaemon(true);
          thread.start();
        });
  }

  private static <T> CompletableFuture<T> guarded(Supplier<CompletableFuture<T>> connect) {
    try {
      return connect.get();
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
