package dev.chord.store.hazelcast;

import static java.util.Objects.requireNonNull;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import dev.chord.api.InvalidInputException;
import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Outline;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.spi.Write;
import dev.chord.spi.bytemap.ByteMapStore;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps contexts in a Hazelcast cluster, whose members need no Chord jar. Open it yourself to use
 * your own member or client, or to ask where contexts are; else a URI given to Chord will do.
 *
 * <pre>{@code
 * try (HazelcastStore store = HazelcastStore.using(instance).namespace("game").open();
 *     Chord chord = Chord.builder().store(store).build()) {
 *   chord.set("room:1", Map.of("open", true));
 *   Optional<Member> owner = store.ownerOf("room:1");
 * }
 * }</pre>
 *
 * <p>It has no transactions. Thread-safe.
 */
public final class HazelcastStore implements Store {
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  private final Link link;
  private final MergeSafeMap map;
  private final Store logs;

  private HazelcastStore(Link link, Settings settings) {
    this.link = link;
    try {
      map = MapSetup.open(link, settings);
      logs = new ByteMapStore(map);
    } catch (RuntimeException | Error e) {
      link.close();
      throw e;
    }
  }

  /** Begins a store on the application's own member or client, which it never shuts down. */
  public static Builder using(HazelcastInstance instance) {
    return new Builder(requireNonNull(instance, "instance"));
  }

  /**
   * Starts the member or client that a {@code hazelcast:} URI describes, and returns its store,
   * which the caller closes. A client waits 5 seconds for its cluster.
   *
   * @throws InvalidInputException if the URI is wrong
   * @throws StoreException if Hazelcast does not start, or its maps cannot be set up as asked
   */
  public static HazelcastStore open(String uri) {
    return open(StoreUri.parse(uri), CONNECT_TIMEOUT);
  }

  static HazelcastStore open(StoreUri uri, Duration connectTimeout) {
    LibraryVersion.check();
    UriConfiguration configuration = new UriConfiguration(uri);
    Settings settings = configuration.settings();
    HazelcastInstance instance =
        configuration.isClient()
            ? Instances.connect(configuration.client(), connectTimeout)
            : Instances.start(configuration.member());
    return new HazelcastStore(Link.owning(instance), settings);
  }

  /**
   * Returns the cluster's members as last seen from here, oldest first.
   *
   * @throws StoreException if this store is closed, or its Hazelcast instance has been shut down
   */
  public List<Member> members() {
    return link.inspect(instance -> List.copyOf(instance.getCluster().getMembers()));
  }

  /**
   * Returns the member that holds, or would hold, the primary copy of a context, as last seen from
   * here; empty while its partition has no owner. Ids with the same {@code {tag}} have the same.
   *
   * @throws StoreException if this store is closed, or its Hazelcast instance has been shut down
   */
  public Optional<Member> ownerOf(String id) {
    Object key = Keys.head(requireNonNull(id, "id"));
    return link.inspect(
        instance ->
            Optional.ofNullable(instance.getPartitionService().getPartition(key).getOwner()));
  }

  @Override
  public Log read(String id, @Nullable Mark known, Deadline deadline) {
    return map.merges().excusingDamage(() -> logs.read(id, known, deadline), deadline);
  }

  @Override
  public List<Log> readEach(List<Query> queries, Deadline deadline) {
    return map.merges().excusingDamage(() -> logs.readEach(queries, deadline), deadline);
  }

  @Override
  public List<Optional<Outline>> outlineEach(List<String> ids, int length, Deadline deadline) {
    return map.merges().excusingDamage(() -> logs.outlineEach(ids, length, deadline), deadline);
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    return map.merges().excusingDamage(() -> logs.commit(write, deadline), deadline);
  }

  @Override
  public List<Outcome> commitEach(List<Write> writes, Deadline deadline) {
    return map.merges().excusingDamage(() -> logs.commitEach(writes, deadline), deadline);
  }

  @Override
  public Iterator<String> scan(String prefix) {
    return logs.scan(prefix);
  }

  @Override
  public Set<Capability> capabilities() {
    return logs.capabilities();
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    return logs.listen(listener, deadline);
  }

  @Override
  public HintSelection listenToSome(HintListener listener, Deadline deadline) {
    return logs.listenToSome(listener, deadline);
  }

  @Override
  public void purge(String id, Deadline deadline) {
    logs.purge(id, deadline);
  }

  @Override
  public long collectGarbage() {
    return map.collectGarbage();
  }

  /**
   * Stops this store's listeners and threads, and the member or client if a URI started it. Such a
   * member first hands its partitions to the others. A second call does nothing.
   */
  @Override
  public void close() {
    logs.close();
  }

  /** The settings of a store on an application's own instance. For one thread. */
  public static final class Builder {
    private final HazelcastInstance instance;
    private String namespace = Settings.DEFAULT_NAMESPACE;
    private @Nullable Integer backups;
    private @Nullable String protection;
    private Duration scanTimeout = Settings.DEFAULT_SCAN_TIMEOUT;

    private Builder(HazelcastInstance instance) {
      this.instance = instance;
    }

    /**
     * Keeps these contexts apart from those of other namespaces. The default is {@code "default"}.
     *
     * @throws InvalidInputException if it is empty
     */
    public Builder namespace(String namespace) {
      this.namespace = Settings.checkedNamespace(namespace);
      return this;
    }

    /**
     * Sets how many other members get a copy of each write before it returns. The default is what
     * the namespace already has in this cluster, or else 1.
     *
     * @throws InvalidInputException if it is not 0 to 6, which is Hazelcast's most
     */
    public Builder backups(int count) {
      if (count < 0 || count > Settings.MOST_BACKUPS) {
        throw new InvalidInputException(
            "The number of backups must be from 0 to " + Settings.MOST_BACKUPS + ", not " + count);
      }
      backups = count;
      return this;
    }

    /**
     * Puts the contexts under the split-brain protection that has this name in the configuration of
     * every member. The default is what the namespace already has in this cluster, or else none.
     *
     * @throws InvalidInputException if it is blank
     */
    public Builder splitBrainProtection(String name) {
      protection = Settings.checkedProtection(name);
      return this;
    }

    /**
     * Sets how long one page of a listing of ids may take; by default 30 seconds.
     *
     * @throws InvalidInputException if it is not 1 ms to 1 hour
     */
    public Builder scanTimeout(Duration timeout) {
      if (timeout.compareTo(Duration.ofMillis(1)) < 0
          || timeout.compareTo(Settings.LONGEST_TIMEOUT) > 0) {
        throw new InvalidInputException(
            "The scan timeout must be from 1 ms to 1 hour, not " + timeout);
      }
      scanTimeout = timeout;
      return this;
    }

    /**
     * Sets up the namespace's maps, and returns the store, which the caller closes. It waits up to
     * a minute for the cluster.
     *
     * @throws StoreException if the cluster does not answer, has the maps with other settings than
     *     those asked for, or is configured so that contexts could be lost or read stale
     */
    public HazelcastStore open() {
      LibraryVersion.check();
      Settings settings = new Settings(namespace, backups, protection, scanTimeout);
      return new HazelcastStore(Link.borrowing(instance), settings);
    }
  }
}
