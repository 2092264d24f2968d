package dev.chord.bench.backend;

import dev.chord.testbed.RedisCluster;
import dev.chord.testbed.RedisProcess;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** The stores that the benchmarks can provide themselves, on loopback. */
public enum BuiltIn {
  MEMORY,
  CHRONICLE,
  HAZELCAST_EMBEDDED,
  HAZELCAST_CLIENT,
  REDIS,
  REDIS_CLUSTER;

  /** A store's address, and what stops its servers. */
  public record Started(String uri, Runnable stop) implements AutoCloseable {
    public static Started at(String uri) {
      return new Started(uri, () -> {});
    }

    @Override
    public void close() {
      stop.run();
    }
  }

  public static Optional<BuiltIn> named(String label) {
    return Arrays.stream(values()).filter(store -> store.label().equals(label)).findFirst();
  }

  /** Returns whether a store, given by a label or by a URI, is of this kind. */
  public boolean isKindOf(String store) {
    return store.equals(label())
        || store.matches(
            switch (this) {
              case MEMORY -> "memory:.*";
              case CHRONICLE -> "chronicle:.*";
              case HAZELCAST_EMBEDDED -> "hazelcast:(?!//).*";
              case HAZELCAST_CLIENT -> "hazelcast://.*";
              case REDIS -> "(redis|valkey)s?(-sentinel|[-+]socket|\\+ssl|\\+tls)?:.*";
              case REDIS_CLUSTER -> "(redis|valkey)s?-cluster:.*";
            });
  }

  /** Returns the name on the command line and in results. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Starts the servers that the store needs. The caller deletes the scratch folder. */
  public Started start(Path scratch) {
    return switch (this) {
      case MEMORY -> Started.at("memory:");
      case CHRONICLE ->
          Started.at("chronicle:" + scratch.resolve("chord.map").toUri().getRawPath());
      case HAZELCAST_EMBEDDED -> Started.at("hazelcast:");
      case HAZELCAST_CLIENT -> HazelcastMembers.start();
      case REDIS -> {
        // Never a container: its port forwarding would be measured too.
        RedisProcess server = RedisProcess.start();
        yield new Started(server.uri(), server::close);
      }
      case REDIS_CLUSTER -> {
        RedisCluster cluster = RedisCluster.start();
        yield new Started(cluster.uri(), cluster::close);
      }
    };
  }
}
