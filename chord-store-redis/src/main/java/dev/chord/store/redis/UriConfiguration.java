package dev.chord.store.redis;

import dev.chord.api.InvalidInputException;
import dev.chord.spi.StoreUri;
import dev.chord.store.redis.Scheme.Kind;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SslOptions;
import io.lettuce.core.SslVerifyMode;
import java.io.File;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

/** Reads a store URI, and refuses a wrong one before any thread or connection exists. */
final class UriConfiguration {
  private final Scheme scheme;
  private final StoreUri uri;
  private final UriOptions options;
  private final Settings settings;
  private final boolean tls;
  private final SslVerifyMode verification;
  private final int database;
  private final String masterName;

  UriConfiguration(StoreUri given) {
    scheme = Scheme.named(given.scheme());
    // Anywhere else a '#' is plain text, as in a namespace or a password.
    boolean masterInFragment = is(Kind.SENTINEL) && new UriOptions(given).masterName().isEmpty();
    uri = masterInFragment ? given.withoutFragment() : given;
    options = new UriOptions(uri);
    masterName = options.masterName().or(given::fragment).orElse("");
    settings = options.settings();
    tls = uri.flag("tls", scheme.tls());
    verification = readVerification();
    database = readDatabase();
    check();
  }

  private void check() {
    if (scheme.tls() && !tls) {
      throw options.invalid("cannot turn TLS off: use redis://");
    }
    options.refuseUnless(tls, UriOptions.FOR_TLS, "TLS: use rediss://, or add tls=true");
    options.refuseUnless(is(Kind.SENTINEL), UriOptions.FOR_SENTINEL, "a redis-sentinel:// URI");
    if (is(Kind.SENTINEL) && masterName.isBlank()) {
      throw options.invalid("needs the master's name, as in ?master=mymaster");
    }
    if (is(Kind.SERVER) && uri.hosts().size() > 1) {
      throw options.invalid(
          "takes one host; for several use redis-sentinel:// or redis-cluster://");
    }
    if (is(Kind.SOCKET) && (tls || !uri.hosts().isEmpty() || !uri.path().startsWith("/"))) {
      throw options.invalid("must have the form " + uri.scheme() + ":///path, without TLS");
    }
    if (is(Kind.CLUSTER) && database != 0) {
      throw options.invalid(
          "cannot name a database: a cluster has only database 0; use a namespace");
    }
  }

  Settings settings() {
    return settings;
  }

  RedisClient createClient() {
    return Clients.create(settings.connectionTimeout(), tlsOptions(), is(Kind.SOCKET));
  }

  Topology topology(RedisClient client) {
    Function<Address, Connector> dataNode = address -> dataNode(client, at(address));
    return switch (scheme.kind()) {
      case SERVER ->
          new SingleMaster(dataNode.apply(hosts(RedisURI.DEFAULT_REDIS_PORT).get(0)), settings);
      case SOCKET ->
          new SingleMaster(dataNode(client, RedisURI.Builder.socket(uri.path())), settings);
      case CLUSTER -> new Cluster(hosts(RedisURI.DEFAULT_REDIS_PORT), dataNode, true, settings);
      case SENTINEL -> {
        List<Connector> sentinels =
            hosts(RedisURI.DEFAULT_SENTINEL_PORT).stream().map(at -> sentinel(client, at)).toList();
        yield new SingleMaster(
            new Sentinels(masterName, sentinels, dataNode, settings.connectionTimeout()), settings);
      }
    };
  }

  private SslOptions tlsOptions() {
    SslOptions.Builder builder =
        SslOptions.builder().handshakeTimeout(settings.connectionTimeout());
    Optional<File> authority = file("tlsCa");
    Optional<File> certificate = file("tlsCert");
    Optional<File> key = file("tlsKey");
    if (certificate.isPresent() != key.isPresent()) {
      throw options.invalid("needs both of the options 'tlsCert' and 'tlsKey', or neither");
    }
    authority.ifPresent(builder::trustManager);
    if (certificate.isPresent() && key.isPresent()) {
      builder.keyManager(certificate.get(), key.get(), null);
    }
    SslOptions built = builder.build();
    if (tls) {
      try {
        built.createSslContextBuilder().build();
      } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
        throw new InvalidInputException(
            "The TLS files must be PEM certificates and a PKCS #8 key without a password: "
                + e.getMessage(),
            e);
      }
    }
    return built;
  }

  private Optional<File> file(String option) {
    Optional<File> file = uri.option(option).map(File::new);
    if (file.isPresent() && !(file.get().isFile() && file.get().canRead())) {
      throw options.invalid("names in '" + option + "' a file that cannot be read: " + file.get());
    }
    return file;
  }

  private List<Address> hosts(int defaultPort) {
    return uri.hosts().isEmpty()
        ? List.of(new Address("localhost", defaultPort))
        : uri.hosts().stream().map(h -> new Address(h.name(), h.portOr(defaultPort))).toList();
  }

  private static RedisURI.Builder at(Address address) {
    return RedisURI.Builder.redis(address.host(), address.port());
  }

  private Connector dataNode(RedisClient client, RedisURI.Builder builder) {
    return Connector.to(
        client, complete(builder.withDatabase(database), uri.user(), uri.password()));
  }

  private Connector sentinel(RedisClient client, Address address) {
    return Connector.to(
        client, complete(at(address), uri.option("sentinelUser"), uri.option("sentinelPassword")));
  }

  private RedisURI complete(
      RedisURI.Builder builder, Optional<String> user, Optional<String> password) {
    if (user.isPresent()) {
      // A user with "nopass" takes any password, but Lettuce logs in only if it has one.
      builder.withAuthentication(user.get(), password.orElse("-"));
    } else {
      password.ifPresent(builder::withPassword);
    }
    uri.option("clientName").ifPresent(builder::withClientName);
    uri.option("libraryName").ifPresent(builder::withLibraryName);
    uri.option("libraryVersion").ifPresent(builder::withLibraryVersion);
    return builder
        .withSsl(tls)
        .withVerifyPeer(verification)
        .withTimeout(settings.connectionTimeout())
        .build();
  }

  private SslVerifyMode readVerification() {
    if (options.oneOf("tlsVerifyHost", "verifyPeer").equals("tlsVerifyHost")) {
      return uri.flag("tlsVerifyHost", true) ? SslVerifyMode.FULL : SslVerifyMode.CA;
    }
    try {
      return SslVerifyMode.valueOf(uri.option("verifyPeer").orElse("").toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException e) {
      throw options.invalid("needs FULL, CA or NONE for 'verifyPeer'");
    }
  }

  /** As with Lettuce, the option overrides the path. */
  private int readDatabase() {
    String path = is(Kind.SOCKET) ? "" : uri.path();
    // The path is not quoted: with the slashes left out of the URI, it holds the password.
    if (!path.matches("(/\\d{0,9})?")) {
      throw options.invalid(
          "must have the form " + uri.scheme() + "://host:port, or end in /database-number");
    }
    int inPath = path.length() > 1 ? Integer.parseInt(path.substring(1)) : 0;
    return (int) uri.number(options.oneOf("database", "db"), inPath, 0, Integer.MAX_VALUE);
  }

  private boolean is(Kind kind) {
    return scheme.kind() == kind;
  }
}
