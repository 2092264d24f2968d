package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.PATIENCE;
import static dev.chord.store.hazelcast.Shared.chord;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.hazelcast.cluster.ClusterState;
import com.hazelcast.config.Config;
import com.hazelcast.config.SplitBrainProtectionConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import com.hazelcast.partition.PartitionAwareKey;
import com.hazelcast.splitbrainprotection.SplitBrainProtection;
import com.hazelcast.transaction.TransactionContext;
import com.hazelcast.transaction.TransactionOptions;
import com.hazelcast.transaction.TransactionalMap;
import dev.chord.Chord;
import dev.chord.api.StoreException;
import dev.chord.testbed.HazelcastCluster;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** That the store refuses transactions, and why. */
class TransactionsTest {
  private static final AtomicReference<Runnable> AT_FIRST_PUT = new AtomicReference<>();

  @Test
  void aTransactionOverSeveralContextsIsRefusedBeforeItWrites() {
    try (HazelcastStore store =
            HazelcastStore.using(Shared.loneMember()).namespace(Shared.namespace()).open();
        Chord chord = chord().store(store).build()) {
      assertThatThrownBy(
              () -> chord.transaction(List.of("{t}a", "{t}b"), tx -> tx.set("{t}a", Map.of())))
          .isInstanceOf(StoreException.class)
          .hasMessageContaining("cannot commit several contexts atomically");

      assertThat(chord.contexts().count()).isZero();
    }
  }

  /** If this fails on a later Hazelcast, its transactions deserve a new look. */
  @Test
  void hazelcastsOwnTransactionStaysHalfAppliedIfAMemberLeavesDuringItsCommit() {
    try (HazelcastCluster cluster = new HazelcastCluster()) {
      HazelcastInstance member = cluster.startMember(TransactionsTest::protect);
      // The first member keeps all partitions, so that no data is lost or moved.
      member.getMap("unprotected").set(1, 1);
      member.getCluster().changeClusterState(ClusterState.NO_MIGRATION);
      HazelcastInstance leaving = cluster.startMember(TransactionsTest::protect);
      SplitBrainProtection protection =
          member.getSplitBrainProtectionService().getSplitBrainProtection("two");
      await().atMost(PATIENCE).until(protection::hasMinimumSize);
      List<Object> keys =
          List.of(new PartitionAwareKey<>("a", "t"), new PartitionAwareKey<>("b", "t"));
      IMap<Object, String> map = member.getMap("accounts");
      keys.forEach(key -> map.set(key, "old"));
      map.addInterceptor(new Trigger());
      TransactionContext transaction =
          member.newTransactionContext(
              new TransactionOptions()
                  .setTransactionType(TransactionOptions.TransactionType.TWO_PHASE));
      transaction.beginTransaction();
      TransactionalMap<Object, String> within = transaction.getMap("accounts");
      keys.forEach(within::getForUpdate);
      keys.forEach(key -> within.set(key, "new"));
      AT_FIRST_PUT.set(
          () -> {
            leaving.getLifecycleService().terminate();
            await().atMost(PATIENCE).until(() -> !protection.hasMinimumSize());
          });

      assertThatThrownBy(transaction::commitTransaction)
          .hasStackTraceContaining("SplitBrainProtectionException");
      cluster.startMember(TransactionsTest::protect);
      await().atMost(PATIENCE).until(protection::hasMinimumSize);
      transaction.rollbackTransaction();

      assertThat(keys.stream().map(map::get)).containsExactlyInAnyOrder("new", "old");
    }
  }

  private static void protect(Config config) {
    config.addSplitBrainProtectionConfig(new SplitBrainProtectionConfig("two", true, 2));
    config.getMapConfig("accounts").setSplitBrainProtectionName("two");
  }

  /** Changes no value; it only picks the moment. */
  private static final class Trigger extends PutInterceptor {
    private static final long serialVersionUID = 1L;

    @Override
    public Object interceptPut(Object oldValue, Object newValue) {
      Runnable action = AT_FIRST_PUT.getAndSet(null);
      if (action != null) {
        action.run();
      }
      return null;
    }
  }
}
