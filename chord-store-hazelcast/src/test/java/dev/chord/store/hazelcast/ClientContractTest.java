package dev.chord.store.hazelcast;

import dev.chord.spi.Store;
import dev.chord.tck.StoreContract;

/** The kit, through a client of a member that has no Chord jar. */
class ClientContractTest extends StoreContract {
  @Override
  protected Store open(String namespace) {
    return HazelcastStore.using(Shared.stockClient()).namespace(namespace).open();
  }
}
