package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.PATIENCE;
import static dev.chord.store.hazelcast.Shared.STOCK_FLAGS;
import static dev.chord.store.hazelcast.Shared.chord;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import dev.chord.Chord;
import dev.chord.spi.StoreUri;
import dev.chord.spi.bytemap.Key;
import dev.chord.testbed.HazelcastCluster;
import dev.chord.testbed.HazelcastProcess;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Clients of three JVMs that have nothing but Hazelcast's jar. */
class StockMembersTest {
  @AutoClose private final HazelcastCluster cluster = new HazelcastCluster();

  @Test
  void everyAcknowledgedWriteIsThereOnceAfterAMemberIsKilledAndAnotherJoins() throws Exception {
    HazelcastProcess doomed = cluster.startProcess(STOCK_FLAGS);
    cluster.startProcess(STOCK_FLAGS);
    cluster.startProcess(STOCK_FLAGS);
    // The partitions are assigned after this, so all have their backups from the start.
    HazelcastInstance own = cluster.connect(config -> config.setBackupAckToClientEnabled(false));
    try (HazelcastStore store = HazelcastStore.open(StoreUri.parse(cluster.uri()), PATIENCE);
        HazelcastStore borrowed = HazelcastStore.using(own).open();
        Chord first = chord().store(store).build();
        Chord second = chord().store(borrowed).build();
        Writers writers = new Writers(first)) {
      assertThat(store.members()).hasSize(3);
      writers.through(first, () -> false);
      writers.through(second, () -> false);
      writers.awaitProgress();

      doomed.kill();
      writers.awaitProgress();
      writers.gentlyDuring(() -> awaitShare(store, cluster.startProcess(STOCK_FLAGS)));
      writers.awaitProgress();
      writers.stop();

      try (Chord fresh = chord().store(store).build()) {
        writers.assertEachWriteIsThereOnce(fresh);
      }
      writers.assertEachWriteIsThereOnce(second);
      first.contexts().clear();
      IMap<Object, Object> blobs = own.getMap("chord:default:blobs");
      blobs.set(Keys.of(new Key("headless", "0".repeat(24) + ".0")), new byte[10]);
      assertThat(first.cleanup().run().orphansRemoved()).as("while one may be merging").isZero();

      // As when ten minutes have passed.
      IMap<String, Long> roster = own.getMap(Roster.MAP_NAME);
      roster.keySet().forEach(member -> roster.set(member, 1L));
      first.cleanup().run();
      assertThat(blobs.size()).isZero();
      assertThat(own.getMap("chord:default:heads").size()).isZero();
    }
  }

  private static void awaitShare(HazelcastStore store, HazelcastProcess newcomer) {
    await()
        .atMost(PATIENCE)
        .until(
            () ->
                Writers.IDS.stream()
                    .flatMap(id -> store.ownerOf(id).stream())
                    .anyMatch(owner -> owner.getAddress().getPort() == newcomer.port()));
  }
}
