package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.PATIENCE;
import static dev.chord.store.hazelcast.Shared.deadline;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.hazelcast.config.Config;
import com.hazelcast.config.SplitBrainProtectionConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.EntryProcessor;
import com.hazelcast.splitbrainprotection.SplitBrainProtection;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import dev.chord.testbed.HazelcastCluster;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A member that forwards a client's write sends it again, unasked, when the owner leaves. */
class ForwardedWriteTest {
  private static final CompletableFuture<Void> AT_OWNER = new CompletableFuture<>();
  private static final CompletableFuture<Void> BACKUP_HELD = new CompletableFuture<>();
  private static final CompletableFuture<Void> APPLIED = new CompletableFuture<>();
  private static final CompletableFuture<Void> RELEASED = new CompletableFuture<>();

  @Test
  void aWriteWhoseSecondSendingIsRefusedIsInDoubt() {
    try (HazelcastCluster cluster = new HazelcastCluster()) {
      HazelcastInstance gateway = cluster.startMember(ForwardedWriteTest::configure);
      String uri = cluster.uri() + "&routing=single&splitBrainProtection=two";
      HazelcastInstance owner = cluster.startMember(ForwardedWriteTest::configure);
      SplitBrainProtection protection =
          gateway.getSplitBrainProtectionService().getSplitBrainProtection("two");
      await().atMost(PATIENCE).until(protection::hasMinimumSize);
      try (HazelcastStore store = HazelcastStore.open(uri)) {
        HazelcastCluster.awaitSafe(gateway, 2);
        gateway.getMap("chord:default:heads").addInterceptor(new Pause());
        String id = keyOf(owner);
        Write write = new Write.Replace(id, null, Entry.of(new Mark(1, 1), ByteBuffer.allocate(1)));
        var outcome = new CompletableFuture<Outcome>();
        outcome.completeAsync(
            () -> store.commit(write, deadline()), job -> new Thread(job).start());

        // The gateway is also the backup, and does not answer before it has made its copy.
        awaitDone(AT_OWNER);
        var unused = gateway.getMap("other").submitToKey(keyOf(gateway), new Hold());
        awaitDone(APPLIED);
        owner.getLifecycleService().terminate();
        await().atMost(PATIENCE).until(() -> !protection.hasMinimumSize());
        RELEASED.complete(null);

        // If the owner's answer got through after all, the write is done.
        assertThat(outcome.join()).isInstanceOfAny(Outcome.Unknown.class, Outcome.Done.class);
      } finally {
        BACKUP_HELD.complete(null);
        RELEASED.complete(null);
      }
    }
  }

  private static void configure(Config config) {
    config.setProperty("hazelcast.operation.thread.count", "1");
    config.setProperty("hazelcast.partition.count", "7");
    config.setProperty("hazelcast.operation.backup.timeout.millis", "600000");
    config.addSplitBrainProtectionConfig(new SplitBrainProtectionConfig("two", true, 2));
  }

  private static String keyOf(HazelcastInstance member) {
    return Stream.iterate(0, n -> n + 1)
        .map(n -> "key" + n)
        .filter(key -> member.getPartitionService().getPartition(key).getOwner().localMember())
        .findFirst()
        .orElseThrow();
  }

  private static void awaitDone(CompletableFuture<?> step) {
    await().atMost(PATIENCE).until(step::isDone);
  }

  /** Occupies a member's only partition thread. */
  private static final class Hold implements EntryProcessor<Object, Object, Object> {
    private static final long serialVersionUID = 1L;

    @Override
    public Object process(Map.Entry<Object, Object> entry) {
      BACKUP_HELD.complete(null);
      return RELEASED.join();
    }

    @Override
    public EntryProcessor<Object, Object, Object> getBackupProcessor() {
      return null;
    }
  }

  /** Changes no value; it only picks the moment. */
  private static final class Pause extends PutInterceptor {
    private static final long serialVersionUID = 1L;

    @Override
    public Object interceptPut(Object oldValue, Object newValue) {
      AT_OWNER.complete(null);
      return BACKUP_HELD.join();
    }

    @Override
    public void afterPut(Object value) {
      APPLIED.complete(null);
    }
  }
}
