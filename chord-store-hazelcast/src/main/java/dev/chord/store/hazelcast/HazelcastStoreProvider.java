package dev.chord.store.hazelcast;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import java.time.Duration;
import java.util.Set;

/**
 * Opens {@code hazelcast:} URIs. It is public for {@link java.util.ServiceLoader}; applications
 * pass the URI to Chord. Thread-safe.
 */
public final class HazelcastStoreProvider implements StoreProvider {

  /** Creates the provider. */
  public HazelcastStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of(UriConfiguration.SCHEME);
  }

  @Override
  public Set<String> options() {
    return UriConfiguration.OPTIONS;
  }

  /** The deadline limits only a client's wait for its cluster, as Hazelcast is slow to start. */
  @Override
  public Store open(StoreUri uri, Deadline deadline) {
    return HazelcastStore.open(uri, Duration.ofNanos(deadline.remainingNanos()));
  }
}
