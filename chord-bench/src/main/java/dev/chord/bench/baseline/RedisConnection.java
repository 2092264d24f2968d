package dev.chord.bench.baseline;

import dev.chord.spi.StoreUri;
import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslOptions;
import io.lettuce.core.SslVerifyMode;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.cluster.api.sync.RedisClusterCommands;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.codec.StringCodec;
import java.io.File;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** One Lettuce connection, which all threads share, to the Redis of a store URI. */
final class RedisConnection implements AutoCloseable {
  private static final RedisCodec<String, byte[]> CODEC =
      RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE);

  private final AbstractRedisClient client;
  private final StatefulConnection<String, byte[]> connection;
  final RedisClusterCommands<String, byte[]> commands;

  RedisConnection(StoreUri uri) {
    List<StoreUri.Host> hosts =
        uri.hosts().isEmpty() ? List.of(new StoreUri.Host("localhost", -1)) : uri.hosts();
    if (uri.scheme().equals("redis-cluster")) {
      RedisClusterClient cluster =
          RedisClusterClient.create(hosts.stream().map(host -> server(uri, host)).toList());
      cluster.setOptions(ClusterClientOptions.builder().sslOptions(tls(uri)).build());
      client = cluster;
      StatefulRedisClusterConnection<String, byte[]> opened = cluster.connect(CODEC);
      connection = opened;
      commands = opened.sync();
    } else {
      RedisClient single =
          RedisClient.create(
              uri.scheme().equals("redis-sentinel")
                  ? master(uri, hosts)
                  : server(uri, hosts.get(0)));
      single.setOptions(ClientOptions.builder().sslOptions(tls(uri)).build());
      client = single;
      StatefulRedisConnection<String, byte[]> opened = single.connect(CODEC);
      connection = opened;
      commands = opened.sync();
    }
  }

  private static RedisURI server(StoreUri uri, StoreUri.Host host) {
    return data(uri, RedisURI.Builder.redis(host.name(), host.portOr(RedisURI.DEFAULT_REDIS_PORT)));
  }

  private static RedisURI master(StoreUri uri, List<StoreUri.Host> sentinels) {
    RedisURI.Builder builder =
        RedisURI.builder().withSentinelMasterId(uri.option("master").orElseThrow());
    for (StoreUri.Host host : sentinels) {
      RedisURI.Builder sentinel =
          RedisURI.Builder.redis(host.name(), host.portOr(RedisURI.DEFAULT_SENTINEL_PORT));
      builder.withSentinel(
          secure(uri, sentinel, uri.option("sentinelUser"), uri.option("sentinelPassword")));
    }
    return data(uri, builder);
  }

  private static RedisURI data(StoreUri uri, RedisURI.Builder builder) {
    if (uri.path().length() > 1) {
      builder.withDatabase(Integer.parseInt(uri.path().substring(1)));
    }
    return secure(uri, builder, uri.user(), uri.password());
  }

  private static RedisURI secure(
      StoreUri uri, RedisURI.Builder builder, Optional<String> user, Optional<String> password) {
    if (user.isPresent()) {
      builder.withAuthentication(user.get(), password.orElse("-"));
    } else {
      password.ifPresent(builder::withPassword);
    }
    return builder
        .withSsl(uri.flag("tls", uri.scheme().equals("rediss")))
        .withVerifyPeer(uri.flag("tlsVerifyHost", true) ? SslVerifyMode.FULL : SslVerifyMode.CA)
        .build();
  }

  private static SslOptions tls(StoreUri uri) {
    SslOptions.Builder builder = SslOptions.builder();
    uri.option("tlsCa").map(File::new).ifPresent(builder::trustManager);
    uri.option("tlsCert")
        .map(File::new)
        .ifPresent(
            chain -> builder.keyManager(chain, new File(uri.option("tlsKey").orElseThrow()), null));
    return builder.build();
  }

  @Override
  public void close() {
    connection.close();
    client.shutdown(Duration.ZERO, Duration.ofSeconds(5));
  }
}
