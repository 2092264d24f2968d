package dev.chord.store.memory;

import dev.chord.spi.Store;
import dev.chord.tck.StoreContract;

class MemoryStoreTest extends StoreContract {
  @Override
  protected Store open(String namespace) {
    return MemoryStores.create();
  }

  @Override
  protected boolean opensTwice() {
    return false;
  }

  @Override
  protected boolean survivesClose() {
    return false;
  }
}
