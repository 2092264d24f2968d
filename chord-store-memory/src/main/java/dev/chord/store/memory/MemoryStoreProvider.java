package dev.chord.store.memory;

import dev.chord.api.InvalidInputException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import java.util.Set;

/**
 * Opens {@code memory:}, with the options {@code maxContexts} and {@code maxBytes}. Each store is a
 * new and separate one, so {@code namespace} is accepted and has no effect.
 */
public final class MemoryStoreProvider implements StoreProvider {

  /** Creates the provider, as {@link java.util.ServiceLoader} does. */
  public MemoryStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of("memory");
  }

  @Override
  public Set<String> options() {
    return Set.of("maxContexts", "maxBytes", "namespace");
  }

  @Override
  public Store open(StoreUri uri, Deadline deadline) {
    if (!uri.hosts().isEmpty() || !uri.path().isEmpty()) {
      throw new InvalidInputException("The store 'memory:' takes no host and no path");
    }
    return MemoryStores.bounded(
        uri.number("maxContexts", Long.MAX_VALUE, 1, Integer.MAX_VALUE),
        uri.size("maxBytes", Long.MAX_VALUE));
  }
}
