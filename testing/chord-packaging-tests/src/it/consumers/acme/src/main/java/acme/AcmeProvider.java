package acme;

import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreProvider;
import dev.chord.spi.StoreUri;
import dev.chord.store.memory.MemoryStores;
import java.util.Set;

public class AcmeProvider implements StoreProvider {
  @Override
  public Set<String> schemes() {
    return Set.of("acme");
  }

  @Override
  public Set<String> options() {
    return Set.of();
  }

  @Override
  public String defaultUri() {
    return "acme:";
  }

  @Override
  public Store open(StoreUri uri, Deadline deadline) {
    return MemoryStores.create();
  }
}
