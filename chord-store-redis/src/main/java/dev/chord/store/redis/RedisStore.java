package dev.chord.store.redis;

import static java.util.Objects.requireNonNull;

import dev.chord.api.InvalidInputException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisException;
import io.lettuce.core.cluster.RedisClusterClient;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;

/**
 * Keeps contexts in Redis. Open it yourself to use your own Lettuce client, with its address,
 * credentials, TLS settings and threads; else a URI given to Chord will do.
 *
 * <pre>{@code
 * try (RedisStore store = RedisStore.using(client).namespace("game").open();
 *     Chord chord = Chord.builder().store(store).build()) {
 *   chord.set("room:1", Map.of("open", true));
 * }
 * }</pre>
 *
 * <p>The store opens connections of its own, and closing it closes those. It never shuts the client
 * down or changes its options, and its guarantees hold whatever they are. The store is thread-safe.
 */
public sealed interface RedisStore extends Store permits ScriptedStore {

  /** Begins a store on a client that was created with the URI of a server or of Sentinels. */
  static Builder using(RedisClient client) {
    SupportedLettuce.check();
    Connector connector = Connector.through(requireNonNull(client, "client"));
    return new Builder(
        (settings, deadline) ->
            ScriptedStore.open(
                new SingleMaster(connector, settings), settings, () -> {}, deadline));
  }

  /** Begins a store on a cluster client. */
  static Builder using(RedisClusterClient client) {
    SupportedLettuce.check();
    requireNonNull(client, "client");
    return new Builder((settings, deadline) -> openCluster(client, settings, deadline));
  }

  private static RedisStore openCluster(
      RedisClusterClient cluster, Settings settings, Deadline deadline) {
    List<Address> seeds;
    try {
      seeds = cluster.getPartitions().stream().map(node -> Address.of(node.getUri())).toList();
    } catch (RedisException e) {
      throw Failures.ofConnecting("Redis Cluster", e);
    }
    if (seeds.isEmpty()) {
      throw new StoreUnavailableException("The Redis Cluster client knows no node's address");
    }
    Topology topology =
        new Cluster(seeds, node -> Connector.through(cluster, node), false, settings);
    return ScriptedStore.open(topology, settings, () -> {}, deadline);
  }

  /** The options of a store on a given client. Not thread-safe. */
  final class Builder {
    private final BiFunction<Settings, Deadline, RedisStore> opener;
    private Keyspace keyspace = new Keyspace(Keyspace.DEFAULT_NAMESPACE);
    private Replication replication = Replication.NONE;
    private boolean hints = true;
    private Duration connectionTimeout = Settings.DEFAULT_CONNECTION_TIMEOUT;
    private Duration scanTimeout = Settings.DEFAULT_TIMEOUT;

    private Builder(BiFunction<Settings, Deadline, RedisStore> opener) {
      this.opener = opener;
    }

    /**
     * Keeps these contexts apart from those of other namespaces. The default is {@code "default"}.
     *
     * @throws InvalidInputException if it is empty
     */
    public Builder namespace(String namespace) {
      keyspace = new Keyspace(namespace);
      return this;
    }

    /**
     * Makes each write wait until this many replicas have it; by default none. A write that they do
     * not confirm in time throws {@link dev.chord.api.OutcomeUnknownException}.
     *
     * @throws InvalidInputException if the count is negative, or the timeout is not 1 ms to 1 hour
     */
    public Builder replicas(int count, Duration timeout) {
      if (count < 0) {
        throw new InvalidInputException("The number of replicas must be 0 or more, not " + count);
      }
      replication = new Replication(count, checked("replica", timeout));
      return this;
    }

    /**
     * Sets whether writes are published and listened for, which is the default. Without hints,
     * subscribers learn of other instances' writes by polling.
     */
    public Builder hints(boolean enabled) {
      hints = enabled;
      return this;
    }

    /**
     * Sets how long a connection may stay silent before it is replaced; by default 3 seconds. How
     * long it may take to open is the client's own setting.
     *
     * @throws InvalidInputException if it is not 1 ms to 1 hour
     */
    public Builder connectionTimeout(Duration timeout) {
      connectionTimeout = checked("connection", timeout);
      return this;
    }

    /**
     * Sets how long one page of a listing of ids may take; by default 5 seconds.
     *
     * @throws InvalidInputException if it is not 1 ms to 1 hour
     */
    public Builder scanTimeout(Duration timeout) {
      scanTimeout = checked("scan", timeout);
      return this;
    }

    /**
     * Connects, and returns the store, which the caller closes. It tries for 5 seconds; a cluster
     * client that has not loaded its topology does that first, within its own timeouts.
     *
     * @throws dev.chord.api.StoreException if Redis cannot be reached or refuses the credentials
     */
    public RedisStore open() {
      Settings settings =
          new Settings(keyspace, replication, hints, connectionTimeout, scanTimeout);
      return opener.apply(settings, Deadline.after(Settings.DEFAULT_TIMEOUT));
    }

    private static Duration checked(String name, Duration timeout) {
      if (timeout.compareTo(Duration.ofMillis(1)) < 0
          || timeout.compareTo(Settings.LONGEST_TIMEOUT) > 0) {
        throw new InvalidInputException(
            "The " + name + " timeout must be from 1 ms to 1 hour, not " + timeout);
      }
      return timeout;
    }
  }
}
