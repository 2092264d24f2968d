package kit;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.core.HazelcastInstance;
import dev.chord.Chord;
import dev.chord.spi.Store;
import dev.chord.store.hazelcast.HazelcastStore;
import dev.chord.tck.StoreContract;
import dev.chord.testbed.HazelcastCluster;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class HazelcastTest extends StoreContract {
  private static final HazelcastCluster CLUSTER = new HazelcastCluster();
  private static HazelcastInstance client;

  @BeforeAll
  static void start() {
    CLUSTER.startMember();
    client = CLUSTER.connect();
  }

  @AfterAll
  static void stop() {
    CLUSTER.close();
  }

  @Override
  protected Store open(String namespace) {
    return HazelcastStore.using(client).namespace(namespace).open();
  }

  @Test
  void aUriStartsAClientOrAMember() {
    for (String uri : new String[] {CLUSTER.uri(), "hazelcast:"}) {
      try (Chord chord = Chord.builder().store(uri).timeout(Duration.ofMinutes(1)).build()) {
        chord.set("room", Map.of("open", true));
        assertThat(chord.get("room").orElseThrow().data()).containsEntry("open", true);
      }
    }
  }
}
