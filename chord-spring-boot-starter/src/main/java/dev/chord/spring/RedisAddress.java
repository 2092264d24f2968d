package dev.chord.spring;

import dev.chord.api.InvalidInputException;
import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.cluster.RedisClusterClient;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;

/** Boot's {@code spring.data.redis} properties, for an application that has no Lettuce factory. */
record RedisAddress(
    @Nullable String url,
    @DefaultValue("localhost") String host,
    @DefaultValue("6379") int port,
    int database,
    @Nullable String username,
    @Nullable String password,
    @Nullable String clientName,
    @DefaultValue Ssl ssl,
    @Nullable Nodes cluster,
    @Nullable Sentinel sentinel,
    @Nullable Nodes masterreplica) {

  record Ssl(boolean enabled, @Nullable String bundle) {}

  record Nodes(@DefaultValue List<String> nodes) {}

  record Sentinel(
      String master,
      @DefaultValue List<String> nodes,
      @Nullable String username,
      @Nullable String password) {}

  static RedisAddress of(Environment environment) {
    return Binder.get(environment).bindOrCreate("spring.data.redis", RedisAddress.class);
  }

  AbstractRedisClient newClient() {
    if (ssl.bundle() != null || masterreplica != null) {
      throw new InvalidInputException(
          "Without Spring Data Redis on Lettuce, Chord follows neither spring.data.redis.ssl.bundle"
              + " nor spring.data.redis.masterreplica. Give the store's URI in chord.store.");
    } else if (sentinel != null) {
      RedisURI.Builder group = RedisURI.builder().withSentinelMasterId(sentinel.master());
      for (String node : sentinel.nodes()) {
        group.withSentinel(finish(node(node), sentinel.username(), sentinel.password()));
      }
      return RedisClient.create(finish(group.withDatabase(database), username, password));
    } else if (cluster != null && !cluster.nodes().isEmpty()) {
      return RedisClusterClient.create(
          cluster.nodes().stream().map(node -> finish(node(node), username, password)).toList());
    } else if (url != null && !url.isBlank()) {
      return RedisClient.create(fromUrl(url));
    }
    return RedisClient.create(
        finish(RedisURI.Builder.redis(host, port).withDatabase(database), username, password));
  }

  /** The messages of Lettuce's parser would show the password. */
  private RedisURI fromUrl(String text) {
    RedisURI parsed;
    try {
      parsed = RedisURI.create(text);
    } catch (IllegalArgumentException e) {
      throw new InvalidInputException(
          "spring.data.redis.url must look like redis://user:password@host:6379/0");
    }
    return finish(RedisURI.builder(parsed), null, null);
  }

  private static RedisURI.Builder node(String address) {
    return RedisURI.builder(RedisURI.create("redis://" + address));
  }

  private RedisURI finish(RedisURI.Builder uri, @Nullable String user, @Nullable String secret) {
    if (secret != null && user != null && !user.isEmpty()) {
      uri.withAuthentication(user, secret);
    } else if (secret != null && !secret.isEmpty()) {
      uri.withPassword(secret.toCharArray());
    }
    if (ssl.enabled()) {
      uri.withSsl(true);
    }
    Options.set(clientName, uri::withClientName);
    return uri.build();
  }
}
