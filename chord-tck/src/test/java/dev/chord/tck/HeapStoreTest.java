package dev.chord.tck;

import dev.chord.spi.Store;
import java.util.HashMap;
import java.util.Map;

/** A correct store of bytes passes the kit. */
class HeapStoreTest extends StoreContract {
  private final Map<String, HeapStore.Server> servers = new HashMap<>();

  @Override
  protected Store open(String namespace) {
    return new HeapStore(servers.computeIfAbsent(namespace, unused -> new HeapStore.Server()));
  }
}
