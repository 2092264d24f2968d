package dev.chord.store.chronicle;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import java.util.Set;

/** Opens {@code chronicle:} URIs, as described at {@link ChronicleStore#open}. Thread-safe. */
public final class ChronicleStoreProvider implements StoreProvider {

  /** Creates the provider. {@link java.util.ServiceLoader} calls this. */
  public ChronicleStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Set.of(Settings.SCHEME);
  }

  @Override
  public Set<String> options() {
    return Settings.OPTIONS;
  }

  /** Opens the store. It waits for nobody, so a recovery goes on past the deadline. */
  @Override
  public Store open(StoreUri uri, Deadline deadline) {
    return new ChronicleStore(Settings.of(uri));
  }
}
