package dev.chord.store.memory;

import dev.chord.spi.Store;

/** Keeping count for a bound changes nothing while the store is within it. */
class RoomyBoundedStoreTest extends MemoryStoreTest {
  @Override
  protected Store open(String namespace) {
    return MemoryStores.bounded(100_000, 1 << 30);
  }
}
