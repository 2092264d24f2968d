package dev.chord.store.redis;

import static dev.chord.store.redis.Logs.begin;
import static dev.chord.store.redis.Logs.ids;
import static dev.chord.store.redis.Logs.marks;
import static dev.chord.store.redis.Logs.open;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Deadline;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import dev.chord.testbed.RedisCluster;
import dev.chord.testbed.RedisProcess;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Cluster nodes that hang with their connections open. */
class FrozenNodeTest {
  @Test
  void aFrozenReplicaFailsNoListingAndAFrozenMasterNoReadAfterItsFailover() {
    try (RedisCluster doomed = RedisCluster.start()) {
      RedisProcess master = doomed.ownerOf(doomed.slotOf("a"));
      RedisProcess successor = doomed.addReplica(master);
      RedisProcess spare = doomed.addReplica(master);
      try (Store connected = open(doomed.uri() + "?replicas=2&replicaTimeoutMillis=50000");
          Store unconnected = open(doomed.uri())) {
        Mark head = begin(connected, "{a}");
        assertThat(marks(connected, "{a}")).containsExactly(head);

        spare.freeze();
        for (int turn = 0; turn < doomed.nodes().size(); turn++) {
          assertThat(ids(connected, "")).containsExactly("{a}");
        }

        master.freeze();
        doomed.promote(master, successor);
        for (Store store : List.of(connected, unconnected)) {
          Deadline deadline = Deadline.after(Duration.ofSeconds(20));
          assertThat(marks(store.read("{a}", null, deadline))).containsExactly(head);
        }
      }
    }
  }
}
