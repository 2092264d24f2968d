package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.chord;
import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import dev.chord.Chord;
import java.util.Map;
import org.junit.jupiter.api.Test;

class DeletionMarkersTest {
  private static final String MISSING = "some-uuid@127.0.0.1:1";

  @Test
  void aMarkerOutlastsCleanupWhileAMemberIsMissingButOnlyForADay() {
    String namespace = Shared.namespace();
    HazelcastInstance member = Shared.loneMember();
    // A client cannot tell that the member has no such protection.
    HazelcastInstance client = Shared.loneCluster().connect();
    try (HazelcastStore store =
            HazelcastStore.using(client).namespace(namespace).splitBrainProtection("p").open();
        Chord chord = chord().store(store).build()) {
      IMap<Object, Object> heads = member.getMap("chord:" + namespace + ":heads");
      IMap<String, Long> roster = member.getMap(Roster.MAP_NAME);
      long overADayAgo = System.currentTimeMillis() - Roster.LONGEST_SPLIT.toMillis() - 60_000;
      roster.set(MISSING, 0L);
      chord.set("recent", Map.of("text", "x".repeat(5000)));
      chord.delete("recent");
      heads.set(Keys.head("old"), DeletionMarkers.at(overADayAgo));

      assertThat(chord.get("old")).isEmpty();
      assertThat(chord.contexts().count()).isZero();
      chord.cleanup().run();
      assertThat(heads.keySet()).containsExactly(Keys.head("recent"));
      assertThat(roster.get(MISSING)).isNegative();

      roster.set(MISSING, -overADayAgo);
      chord.cleanup().run();
      assertThat(heads.size()).isZero();
      assertThat(roster.containsKey(MISSING)).isFalse();
    } finally {
      client.shutdown();
    }
  }
}
