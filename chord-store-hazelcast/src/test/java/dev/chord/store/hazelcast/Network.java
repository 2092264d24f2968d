package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.hazelcast.config.MapConfig;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.LifecycleEvent.LifecycleState;
import com.hazelcast.instance.impl.HazelcastInstanceProxy;
import com.hazelcast.instance.impl.Node;
import com.hazelcast.map.impl.operation.GetOperation;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.spi.merge.MergingValue;
import com.hazelcast.spi.merge.SplitBrainMergePolicy;
import dev.chord.testbed.HazelcastCluster;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;

/** Splits and heals members of this JVM, with the calls that Hazelcast's own monitors make. */
final class Network {
  private final List<HazelcastInstance> members;
  private final AtomicInteger merged = new AtomicInteger();

  Network(List<HazelcastInstance> members) {
    this.members = members;
    MapConfig probed = new MapConfig(Probe.MAP);
    probed.getMergePolicyConfig().setPolicy(Probe.class.getName());
    members.get(0).getConfig().addMapConfig(probed);
    for (HazelcastInstance member : members) {
      member
          .getLifecycleService()
          .addLifecycleListener(
              event -> {
                if (event.getState() == LifecycleState.MERGED) {
                  merged.incrementAndGet();
                }
              });
    }
  }

  static Node node(HazelcastInstance member) {
    return ((HazelcastInstanceProxy) member).getOriginal().node;
  }

  /** Returns whether the member fails a call whose backups it does not hear of. */
  static boolean isStrict(HazelcastInstance member) {
    return node(member)
        .getNodeEngine()
        .getOperationService()
        .createInvocationBuilder("", new GetOperation(), 0)
        .shouldFailOnIndeterminateOperationState();
  }

  /** Cuts the last member off from the others, once every partition has its backups. */
  void split() {
    HazelcastCluster.awaitSafe(members.get(0), members.size());
    HazelcastInstance last = members.get(members.size() - 1);
    List<HazelcastInstance> others = members.subList(0, members.size() - 1);
    for (HazelcastInstance other : others) {
      suspect(last, other);
      suspect(other, last);
    }
    HazelcastCluster.awaitSafe(last, 1);
    others.forEach(other -> HazelcastCluster.awaitSafe(other, others.size()));
  }

  private static void suspect(HazelcastInstance observer, HazelcastInstance lost) {
    var cluster = node(observer).getClusterService();
    var member = cluster.getMember(node(lost).getThisAddress());
    if (member != null) {
      cluster.suspectMember(member, "split", true);
    }
  }

  /** Returns once one member has merged into the others. */
  void heal() {
    Probe.SEEN.clear();
    Probe.members = members;
    members.get(0).getMap(Probe.MAP).set("first", true);
    members.get(members.size() - 1).getMap(Probe.MAP).set("last", true);
    int before = merged.get();
    await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .until(
            () -> {
              if (members.stream().map(Network::node).allMatch(Network::isActive)) {
                members.stream()
                    .map(Network::node)
                    .filter(Node::isMaster)
                    .forEach(master -> master.getJoiner().searchForOtherClusters());
              }
              return merged.get() > before;
            });
    assertThat(Probe.SEEN).as("all strict during the merge").containsOnly(false);
  }

  /** Looks at the members from within a merge. */
  public static final class Probe
      implements SplitBrainMergePolicy<Object, MergingValue<Object>, Object> {
    static final String MAP = "probe";
    static final Queue<Boolean> SEEN = new ConcurrentLinkedQueue<>();
    static volatile List<HazelcastInstance> members;

    @Override
    public Object merge(MergingValue<Object> merging, MergingValue<Object> existing) {
      SEEN.add(members.stream().allMatch(Network::isStrict));
      return merging.getRawValue();
    }

    @Override
    public void writeData(ObjectDataOutput out) {}

    @Override
    public void readData(ObjectDataInput in) {}
  }

  private static boolean isActive(Node node) {
    return node.getClusterService().isJoined()
        && node.getClusterService().getClusterState().isJoinAllowed();
  }
}
