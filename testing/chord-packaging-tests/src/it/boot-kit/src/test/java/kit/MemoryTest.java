package kit;

import dev.chord.spi.Store;
import dev.chord.store.memory.MemoryStores;
import dev.chord.tck.StoreContract;

class MemoryTest extends StoreContract {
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
