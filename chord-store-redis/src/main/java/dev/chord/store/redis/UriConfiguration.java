package dev.chord.store.redis;

import dev.chord.api.InvalidInputException;
import dev.chord.spi.StoreUri;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslOptions;
import io.lettuce.core.SslVerifyMode;
import java.io.File;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a store URI, and refuses a wrong one before any thread or connection exists. */
final class UriConfiguration {
  private static final String TLS = "rediss";
  private static final String SENTINEL = "redis-sentinel";
  private static final String CLUSTER = "redis-cluster";
  private static final List<String> COMMON_OPTIONS =
      List.of(
          "namespace",
          "replicas",
          "replicaTimeoutMillis",
          "hints",
          "connectionTimeoutMillis",
          "scanTimeoutMillis",
          "tls");
  private static final List<String> TLS_OPTIONS =
      List.of("tlsCa", "tlsCert", "tlsKey", "tlsVerifyHost");
  private static final List<String> SENTINEL_OPTIONS =
      List.of("master", "sentinelUser", "sentinelPassword");

  static final Set<String> SCHEMES = Set.of("redis", TLS, SENTINEL, CLUSTER);
  static final Set<String> OPTIONS =
      Stream.of(COMMON_OPTIONS, TLS_OPTIONS, SENTINEL_OPTIONS)
          .flatMap(List::stream)
          .collect(Collectors.toUnmodifiableSet());

  private final StoreUri uri;
  private final Settings settings;
  private final boolean tls;
  private final List<RedisURI> hosts;
  private final RedisURI master;

  UriConfiguration(StoreUri uri) {
    this.uri = uri;
    settings = readSettings(uri);
    tls = uri.flag("tls", is(TLS));
    if (is(TLS) && !tls) {
      throw invalid("cannot turn TLS off: use redis://");
    }
    refuseUnless(tls, TLS_OPTIONS, "TLS: use rediss://, or add tls=true");
    refuseUnless(is(SENTINEL), SENTINEL_OPTIONS, "a redis-sentinel:// URI");
    if (uri.hosts().size() > 1 && !is(SENTINEL) && !is(CLUSTER)) {
      throw invalid("takes one host; for several use redis-sentinel:// or redis-cluster://");
    }
    List<StoreUri.Host> named =
        uri.hosts().isEmpty() ? List.of(new StoreUri.Host("localhost", -1)) : uri.hosts();
    hosts = named.stream().map(is(SENTINEL) ? this::sentinel : this::server).toList();
    master = is(SENTINEL) ? monitoredMaster() : hosts.get(0);
  }

  private static Settings readSettings(StoreUri uri) {
    return new Settings(
        new Keyspace(uri.option("namespace").orElse(Keyspace.DEFAULT_NAMESPACE)),
        new Replication(
            (int) uri.number("replicas", 0, 0, Integer.MAX_VALUE),
            millis(uri, "replicaTimeoutMillis", Replication.NONE.timeout())),
        uri.flag("hints", true),
        millis(uri, "connectionTimeoutMillis", Settings.DEFAULT_PATIENCE),
        millis(uri, "scanTimeoutMillis", Settings.DEFAULT_TIMEOUT));
  }

  private static Duration millis(StoreUri uri, String option, Duration fallback) {
    return Duration.ofMillis(
        uri.number(option, fallback.toMillis(), 1, Settings.LONGEST_TIMEOUT.toMillis()));
  }

  Settings settings() {
    return settings;
  }

  Topology topology(RedisClient client) {
    if (is(CLUSTER)) {
      return new Cluster(
          hosts.stream().map(Address::of).toList(),
          node ->
              Connector.to(
                  client,
                  RedisURI.builder(master).withHost(node.host()).withPort(node.port()).build()),
          tls,
          settings.silence());
    }
    if (!is(SENTINEL)) {
      return new SingleMaster(Connector.to(client, master), settings.silence());
    }
    return new SingleMaster(
        Connector.to(client, master),
        master.getSentinelMasterId(),
        hosts.stream().map(sentinel -> Connector.to(client, sentinel)).toList(),
        settings.silence());
  }

  SslOptions tlsOptions() {
    SslOptions.Builder builder = SslOptions.builder().handshakeTimeout(settings.patience());
    Optional<File> authority = file("tlsCa");
    Optional<File> certificate = file("tlsCert");
    Optional<File> key = file("tlsKey");
    if (certificate.isPresent() != key.isPresent()) {
      throw invalid("needs both of the options 'tlsCert' and 'tlsKey', or neither");
    }
    authority.ifPresent(builder::trustManager);
    if (certificate.isPresent() && key.isPresent()) {
      builder.keyManager(certificate.get(), key.get(), null);
    }
    SslOptions options = builder.build();
    if (tls) {
      try {
        options.createSslContextBuilder().build();
      } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
        throw new InvalidInputException(
            "The TLS files must be PEM certificates and a PKCS #8 key without a password: "
                + e.getMessage(),
            e);
      }
    }
    return options;
  }

  private Optional<File> file(String option) {
    Optional<File> file = uri.option(option).map(File::new);
    if (file.isPresent() && !(file.get().isFile() && file.get().canRead())) {
      throw invalid("names in '" + option + "' a file that cannot be read: " + file.get());
    }
    return file;
  }

  private RedisURI server(StoreUri.Host host) {
    RedisURI.Builder builder =
        RedisURI.Builder.redis(host.name(), host.portOr(RedisURI.DEFAULT_REDIS_PORT));
    return complete(builder.withDatabase(database()), uri.user(), uri.password());
  }

  private RedisURI sentinel(StoreUri.Host host) {
    return complete(
        RedisURI.Builder.redis(host.name(), host.portOr(RedisURI.DEFAULT_SENTINEL_PORT)),
        uri.option("sentinelUser"),
        uri.option("sentinelPassword"));
  }

  private RedisURI monitoredMaster() {
    String name =
        uri.option("master")
            .filter(text -> !text.isBlank())
            .orElseThrow(() -> invalid("needs the master's name, as in ?master=mymaster"));
    RedisURI.Builder builder = RedisURI.builder().withSentinelMasterId(name);
    hosts.forEach(builder::withSentinel);
    return complete(builder.withDatabase(database()), uri.user(), uri.password());
  }

  private RedisURI complete(
      RedisURI.Builder builder, Optional<String> user, Optional<String> password) {
    if (user.isPresent()) {
      // A user with "nopass" takes any password, but Lettuce logs in only if it has one.
      builder.withAuthentication(user.get(), password.orElse("-"));
    } else {
      password.ifPresent(builder::withPassword);
    }
    return builder
        .withSsl(tls)
        .withVerifyPeer(uri.flag("tlsVerifyHost", true) ? SslVerifyMode.FULL : SslVerifyMode.CA)
        .withTimeout(settings.patience())
        .build();
  }

  private int database() {
    String path = uri.path();
    if (path.isEmpty() || path.equals("/")) {
      return 0;
    }
    // The path is not quoted: with the slashes left out of the URI, it holds the password.
    if (!path.matches("/\\d{1,9}")) {
      throw invalid(
          "must have the form " + uri.scheme() + "://host:port, or end in /database-number");
    }
    int database = Integer.parseInt(path.substring(1));
    if (database != 0 && is(CLUSTER)) {
      throw invalid("cannot name a database: a cluster has only database 0; use a namespace");
    }
    return database;
  }

  private void refuseUnless(boolean applies, List<String> options, String needs) {
    for (String option : options) {
      if (!applies && uri.option(option).isPresent()) {
        throw invalid("has the option '" + option + "', which needs " + needs);
      }
    }
  }

  private boolean is(String scheme) {
    return uri.scheme().equals(scheme);
  }

  private InvalidInputException invalid(String problem) {
    return new InvalidInputException("The " + uri.scheme() + ": URI " + problem);
  }
}
