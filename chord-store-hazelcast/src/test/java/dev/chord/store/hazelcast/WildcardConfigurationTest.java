package dev.chord.store.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.config.Config;
import com.hazelcast.config.MapConfig;
import com.hazelcast.core.HazelcastInstance;
import dev.chord.api.StoreException;
import dev.chord.testbed.HazelcastCluster;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A wildcard in the members' own configuration outranks the exact names that a store adds. */
class WildcardConfigurationTest {
  @AutoClose private static final HazelcastCluster cluster = new HazelcastCluster();
  private static final HazelcastInstance member =
      cluster.startMember(WildcardConfigurationTest::configure);
  private static final HazelcastInstance client = cluster.connect();

  private static void configure(Config config) {
    config.addMapConfig(new MapConfig("default").setTimeToLiveSeconds(3600));
    config.addMapConfig(new MapConfig("chord:ttl*").setTimeToLiveSeconds(3600));
    config.addMapConfig(new MapConfig("chord:idle:b*").setMaxIdleSeconds(3600));
    config.addMapConfig(new MapConfig("chord:bare*").setBackupCount(0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ttl", "idle"})
  void oneThatWouldExpireContextsIsRefused(String namespace) {
    for (HazelcastInstance instance : List.of(member, client)) {
      assertThatThrownBy(HazelcastStore.using(instance).namespace(namespace)::open)
          .isInstanceOf(StoreException.class)
          .hasMessageContaining("a time to live or a maximum idle time");
    }
  }

  @Test
  void oneThatOverridesTheBackupsAskedForIsRefusedByAMember() {
    assertThatThrownBy(HazelcastStore.using(member).namespace("bare").backups(2)::open)
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("already has other settings");
  }

  @Test
  void theDefaultDoesNotApplyAndTheCheckLeavesNoEntry() {
    HazelcastStore.using(client).namespace("plain").open().close();

    for (String name : List.of("chord:plain:heads", "chord:plain:blobs")) {
      assertThat(member.getConfig().findMapConfig(name).getTimeToLiveSeconds()).isZero();
      assertThat(member.getMap(name).size()).isZero();
    }
  }
}
