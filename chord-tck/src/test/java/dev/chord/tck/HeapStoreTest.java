package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Store;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;

/** A correct store of bytes passes the kit. */
class HeapStoreTest extends StoreContract {
  private final Map<String, HeapStore.Server> servers = new HashMap<>();
  private final RemoteStore.Wire wire = new RemoteStore.Wire();
  private final List<HeapStore> opened = new ArrayList<>();

  @Override
  protected Store open(String namespace) {
    assertThat(namespace).matches("[a-z][a-z0-9]{0,23}");
    HeapStore store =
        new RemoteStore(servers.computeIfAbsent(namespace, unused -> new HeapStore.Server(wire)));
    opened.add(store);
    assertThat(opened).filteredOn(each -> !each.closed).hasSizeLessThanOrEqualTo(3);
    return store;
  }

  @Override
  protected Breaker breaker() {
    return wire;
  }

  @AfterEach
  void theKitLeavesNothingBehind() {
    assertThat(opened).allMatch(store -> store.closed, "is closed");
    for (HeapStore.Server server : servers.values()) {
      assertThat(server.logs).isEmpty();
      assertThat(server.listeners).isEmpty();
    }
  }
}
