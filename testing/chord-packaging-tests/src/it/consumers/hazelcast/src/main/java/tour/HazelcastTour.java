package tour;

import static common.Checks.check;
import static common.Checks.fails;

import com.hazelcast.cluster.Member;
import com.hazelcast.config.Config;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.config.SplitBrainProtectionConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.store.hazelcast.HazelcastStore;
import dev.chord.store.hazelcast.HazelcastStoreProvider;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Writes through the application's own member, and reads through a client, in a named module. */
public class HazelcastTour {
  private static final String CLUSTER = UUID.randomUUID().toString();

  public static void main(String[] args) {
    HazelcastInstance instance = Hazelcast.newHazelcastInstance(aloneOnLoopback());
    try {
      tour(instance);
    } finally {
      instance.getLifecycleService().terminate();
    }
    System.out.println("The tour is complete");
  }

  private static void tour(HazelcastInstance instance) {
    Member member = instance.getCluster().getLocalMember();
    HazelcastStore.Builder builder =
        HazelcastStore.using(instance)
            .namespace("game")
            .backups(2)
            .scanTimeout(Duration.ofMinutes(1));
    fails(InvalidInputException.class, () -> builder.backups(7));
    Context written;
    try (HazelcastStore store = builder.open();
        Chord chord = patient(store)) {
      written = chord.set("room", Map.of("open", true)).context();
      check(chord.contexts().ids().toList().equals(List.of("room")));
      check(store.ownerOf("room").orElseThrow().equals(member));
    }
    Config config = instance.getConfig();
    check(config.getMapConfig("chord:game:heads").getBackupCount() == 2);
    builder.namespace("guarded").splitBrainProtection("pair").open().close();
    check(config.getMapConfig("chord:guarded:heads").getSplitBrainProtectionName().equals("pair"));

    check(new HazelcastStoreProvider().options().containsAll(List.of("cluster", "namespace")));
    String address = "127.0.0.1:" + member.getAddress().getPort();
    try (HazelcastStore client =
            HazelcastStore.open("hazelcast://" + address + "?namespace=game&cluster=" + CLUSTER);
        Chord chord = patient(client)) {
      check(chord.get("room").orElseThrow().equals(written));
      check(client.members().equals(List.of(member)));
    }
  }

  private static Chord patient(HazelcastStore store) {
    return Chord.builder().store(store).timeout(Duration.ofMinutes(1)).build();
  }

  private static Config aloneOnLoopback() {
    Config config = new Config().setClusterName(CLUSTER);
    config.setProperty("hazelcast.phone.home.enabled", "false");
    config.setProperty("hazelcast.discovery.enabled", "false");
    config.setProperty("hazelcast.socket.bind.any", "false");
    config.setProperty("hazelcast.operation.fail.on.indeterminate.state", "true");
    config.addSplitBrainProtectionConfig(new SplitBrainProtectionConfig("pair", true, 2));
    NetworkConfig network = config.getNetworkConfig().setPort(0).setPortAutoIncrement(false);
    network.getInterfaces().setEnabled(true).addInterface("127.0.0.1");
    network.getJoin().getMulticastConfig().setEnabled(false);
    network.getJoin().getAutoDetectionConfig().setEnabled(false);
    return config;
  }
}
