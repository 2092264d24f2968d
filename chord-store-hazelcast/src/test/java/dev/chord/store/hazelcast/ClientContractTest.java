package dev.chord.store.hazelcast;

import com.hazelcast.core.HazelcastInstance;
import dev.chord.spi.Store;
import dev.chord.tck.Breaker;
import dev.chord.tck.StoreContract;
import dev.chord.tck.TcpProxy;
import dev.chord.testbed.HazelcastCluster;
import dev.chord.testbed.Ports;
import java.util.List;
import org.junit.jupiter.api.AutoClose;

/** The kit, through a client of a member that has no Chord jar. */
class ClientContractTest extends StoreContract {
  private static final int PORT = Ports.free();
  @AutoClose private static final TcpProxy proxy = TcpProxy.to(PORT);
  @AutoClose private static final HazelcastCluster behindProxy = new HazelcastCluster();
  private static HazelcastInstance proxiedClient;

  @Override
  protected Store open(String namespace) {
    return HazelcastStore.using(Shared.stockClient()).namespace(namespace).open();
  }

  @Override
  protected Breaker breaker() {
    return proxy;
  }

  @Override
  protected Store openBreakable(String namespace) {
    return HazelcastStore.using(proxiedClient()).namespace(namespace).open();
  }

  /** Its member gives the proxy's address as its own, so the client knows no other way. */
  private static synchronized HazelcastInstance proxiedClient() {
    if (proxiedClient == null) {
      String address = Ports.LOOPBACK + ":" + proxy.port();
      behindProxy.startMember(
          config -> config.getNetworkConfig().setPort(PORT).setPublicAddress(address));
      proxiedClient =
          behindProxy.connect(config -> config.getNetworkConfig().setAddresses(List.of(address)));
    }
    return proxiedClient;
  }
}
