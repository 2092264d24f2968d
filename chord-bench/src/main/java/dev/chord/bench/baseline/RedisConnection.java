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
import java.util.Locale;
import java.util.Optional;

/** One Lettuce connection, which all threads share, to the Redis of a store URI. */
final class RedisConnection implements AutoCloseable {
  private static final RedisCodec<String, byte[]> CODEC =
      RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE);

  private final AbstractRedisClient client;
  private final StatefulConnection<String, byte[]> connection;
  final RedisClusterCommands<String, byte[]> commands;

  RedisConnection(StoreUri given) {
    // A '#' is plain text, unless it has to name the master.
    boolean named = !given.scheme().endsWith("-sentinel") || masterOption(given).isPresent();
    StoreUri uri = named ? given : given.withoutFragment();
    List<StoreUri.Host> hosts =
        uri.hosts().isEmpty() ? List.of(new StoreUri.Host("localhost", -1)) : uri.hosts();
    if (uri.scheme().endsWith("-cluster")) {
      RedisClusterClient cluster =
          RedisClusterClient.create(hosts.stream().map(host -> server(uri, host)).toList());
      cluster.setOptions(ClusterClientOptions.builder().sslOptions(tls(uri)).build());
      client = cluster;
      StatefulRedisClusterConnection<String, byte[]> opened = cluster.connect(CODEC);
      connection = opened;
      commands = opened.sync();
    } else {
      RedisClient single =
          RedisClient.create(single(uri, hosts, masterOption(given).or(given::fragment)));
      single.setOptions(ClientOptions.builder().sslOptions(tls(uri)).build());
      client = single;
      StatefulRedisConnection<String, byte[]> opened = single.connect(CODEC);
      connection = opened;
      commands = opened.sync();
    }
  }

  private static Optional<String> masterOption(StoreUri uri) {
    return uri.option("master").or(() -> uri.option("sentinelMasterId"));
  }

  private static RedisURI single(StoreUri uri, List<StoreUri.Host> hosts, Optional<String> master) {
    if (uri.scheme().endsWith("-sentinel")) {
      return master(uri, hosts, master.orElseThrow());
    }
    return isSocket(uri)
        ? data(uri, RedisURI.Builder.socket(uri.path()))
        : server(uri, hosts.get(0));
  }

  private static boolean isSocket(StoreUri uri) {
    return uri.scheme().endsWith("socket");
  }

  private static RedisURI server(StoreUri uri, StoreUri.Host host) {
    return data(uri, RedisURI.Builder.redis(host.name(), host.portOr(RedisURI.DEFAULT_REDIS_PORT)));
  }

  private static RedisURI master(StoreUri uri, List<StoreUri.Host> sentinels, String name) {
    RedisURI.Builder builder = RedisURI.builder().withSentinelMasterId(name);
    for (StoreUri.Host host : sentinels) {
      RedisURI.Builder sentinel =
          RedisURI.Builder.redis(host.name(), host.portOr(RedisURI.DEFAULT_SENTINEL_PORT));
      builder.withSentinel(
          secure(uri, sentinel, uri.option("sentinelUser"), uri.option("sentinelPassword")));
    }
    return data(uri, builder);
  }

  private static RedisURI data(StoreUri uri, RedisURI.Builder builder) {
    String inPath = isSocket(uri) || uri.path().length() < 2 ? "0" : uri.path().substring(1);
    builder.withDatabase(
        Integer.parseInt(uri.option("database").or(() -> uri.option("db")).orElse(inPath)));
    return secure(uri, builder, uri.user(), uri.password());
  }

  private static RedisURI secure(
      StoreUri uri, RedisURI.Builder builder, Optional<String> user, Optional<String> password) {
    if (user.isPresent()) {
      builder.withAuthentication(user.get(), password.orElse("-"));
    } else {
      password.ifPresent(builder::withPassword);
    }
    String verification =
        uri.option("verifyPeer").orElse(uri.flag("tlsVerifyHost", true) ? "FULL" : "CA");
    return builder
        .withSsl(uri.flag("tls", uri.scheme().matches("(rediss|valkeys).*|redis\\+(ssl|tls)")))
        .withVerifyPeer(SslVerifyMode.valueOf(verification.toUpperCase(Locale.ROOT)))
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
