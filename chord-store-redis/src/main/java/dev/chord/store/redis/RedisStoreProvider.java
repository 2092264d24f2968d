package dev.chord.store.redis;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import io.lettuce.core.RedisClient;
import java.util.Set;

/**
 * Opens {@code redis:}, {@code rediss:} and {@code valkey:} URIs, and their forms for Sentinel,
 * Cluster and Unix sockets. It is public for {@link java.util.ServiceLoader}; applications pass the
 * URI to Chord. Thread-safe.
 */
public final class RedisStoreProvider implements StoreProvider {

  /** Creates the provider. */
  public RedisStoreProvider() {}

  @Override
  public Set<String> schemes() {
    return Scheme.NAMES;
  }

  @Override
  public Set<String> options() {
    return UriOptions.NAMES;
  }

  @Override
  public String defaultUri() {
    return "redis://localhost:6379";
  }

  @Override
  public Store open(StoreUri uri, Deadline deadline) {
    SupportedLettuce.check();
    UriConfiguration configuration = new UriConfiguration(uri);
    Settings settings = configuration.settings();
    RedisClient client = Threads.call(configuration::createClient);
    return ScriptedStore.open(
        configuration.topology(client), settings, () -> Clients.destroy(client), deadline);
  }
}
