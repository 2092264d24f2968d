package dev.chord.store.hazelcast;

import dev.chord.spi.Store;
import dev.chord.tck.StoreContract;

/** The kit, on the only member of a cluster. */
class MemberContractTest extends StoreContract {
  @Override
  protected Store open(String namespace) {
    return HazelcastStore.using(Shared.loneMember()).namespace(namespace).open();
  }
}
