package dev.chord.bench.run;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import dev.chord.store.memory.MemoryStores;
import java.util.Set;

/** A third party's store, which has no namespaces. Only {@code --classpath} makes it known. */
public final class PluginProvider implements StoreProvider {

  @Override
  public Set<String> schemes() {
    return Set.of("plugin");
  }

  @Override
  public Set<String> options() {
    return Set.of();
  }

  @Override
  public String defaultUri() {
    return "plugin:";
  }

  @Override
  public Store open(StoreUri uri, Deadline deadline) {
    return MemoryStores.create();
  }
}
