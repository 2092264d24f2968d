package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.PATIENCE;
import static dev.chord.store.hazelcast.Shared.chord;
import static dev.chord.store.hazelcast.Shared.deadline;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.StoreUri;
import dev.chord.spi.Write;
import dev.chord.testbed.HazelcastCluster;
import dev.chord.testbed.Ports;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A client whose only way to its member is a proxy. */
class BrokenConnectionTest {
  private static final HazelcastCluster CLUSTER = new HazelcastCluster();
  private static final int PORT = Ports.free();
  private static final FaultProxy PROXY = FaultProxy.to(PORT);
  private static final String ADDRESS = Ports.LOOPBACK + ":" + PROXY.port();
  private static HazelcastInstance member;

  private final String namespace = Shared.namespace();
  private HazelcastStore remote;
  private HazelcastStore local;
  private Chord client;
  private Chord direct;

  @BeforeAll
  static void startMember() {
    member =
        CLUSTER.startMember(
            config -> {
              config.getNetworkConfig().setPort(PORT).setPublicAddress(ADDRESS);
              config.getMapConfig("default").setTimeToLiveSeconds(3600);
            });
  }

  @AfterAll
  static void endMember() {
    CLUSTER.close();
    PROXY.close();
  }

  @BeforeEach
  void open() {
    String uri =
        "hazelcast://%s?cluster=%s&namespace=%s&backups=2"
            .formatted(ADDRESS, CLUSTER.name(), namespace);
    remote = HazelcastStore.open(StoreUri.parse(uri), PATIENCE);
    local = HazelcastStore.using(member).namespace(namespace).open();
    client = chord().store(remote).pollInterval(Duration.ofHours(1)).build();
    direct = chord().store(local).build();
  }

  @AfterEach
  void close() {
    PROXY.resume();
    client.close();
    direct.close();
    remote.close();
    local.close();
  }

  private static Write creation(String id) {
    return new Write.Replace(id, null, Entry.of(new Mark(1, 7), ByteBuffer.allocate(8)));
  }

  private static Deadline soon() {
    return Deadline.after(Duration.ofMillis(300));
  }

  @Test
  void aSubscriberReachesTheHeadAfterAWriteThatItsCutConnectionHid() {
    Follower follower = new Follower();
    direct.set("room", Map.of("n", 0));
    client.subscribe("room", follower);
    follower.awaitData(Map.of("n", 0));
    for (int n = 1; n < 7; n += 2) {
      PROXY.refuse();
      direct.set("room", Map.of("n", n));
      PROXY.resume();
      follower.awaitData(Map.of("n", n));

      direct.set("room", Map.of("n", n + 1));
      follower.awaitData(Map.of("n", n + 1));
    }
  }

  @Test
  void aWriteWhoseReplyIsLostIsAppliedOnce() {
    client.set("counter", Map.of("n", 0));

    for (int n = 1; n <= 3; n++) {
      CompletableFuture<Void> dropped = PROXY.dropNextReply();
      long version = client.write("counter", Edit.increment("/n", 1)).context().version();

      assertThat(dropped).succeedsWithin(PATIENCE);
      assertThat(version).isEqualTo(n + 1);
      assertThat(direct.get("counter").orElseThrow().data()).isEqualTo(Map.of("n", n));
    }
  }

  @Test
  void whileTheClusterIsAwayAWriteFailsForCertainAndIsNotSentLater() {
    PROXY.refuse();

    assertThatThrownBy(() -> remote.read("a", null, soon()))
        .isInstanceOf(StoreUnavailableException.class);
    assertThatThrownBy(() -> remote.commit(creation("a"), soon()))
        .isInstanceOf(StoreUnavailableException.class);
    PROXY.resume();

    assertThat(remote.commit(creation("b"), deadline())).isEqualTo(Outcome.DONE);
    assertThat(local.scan("")).toIterable().containsExactly("b");
  }

  @Test
  void aSilentClusterLeavesAWriteInDoubtAtItsDeadline() {
    PROXY.blackHole();

    Outcome outcome = remote.commit(creation("a"), Deadline.after(Duration.ofSeconds(1)));

    assertThat(outcome)
        .isInstanceOfSatisfying(
            Outcome.Unknown.class,
            unknown -> assertThat(unknown.cause()).hasMessageContaining("did not answer in time"));
    assertThatThrownBy(() -> remote.read("a", null, soon()))
        .isInstanceOf(StoreUnavailableException.class);
  }

  @Test
  void anInterruptEndsAWaitAndIsKept() {
    PROXY.blackHole();
    Thread.currentThread().interrupt();

    try {
      assertThatThrownBy(() -> remote.read("a", null, deadline()))
          .isInstanceOf(StoreUnavailableException.class)
          .hasMessageContaining("interrupted");
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void aBatchIsSentWithoutWaitingForEachAnswer() throws Exception {
    List<Write> writes = IntStream.range(0, 16).mapToObj(i -> creation("id" + i)).toList();
    IMap<Object, Object> heads = member.getMap("chord:" + namespace + ":heads");
    // A lock holds back one write, and with it all that would be sent only after its answer.
    heads.lock(Keys.head("id0"));

    var outcomes = CompletableFuture.supplyAsync(() -> remote.commitEach(writes, deadline()));

    await().atMost(PATIENCE).until(() -> heads.size() == 15);
    assertThat(outcomes).isNotDone();
    heads.unlock(Keys.head("id0"));
    assertThat(outcomes.get()).hasSize(16).containsOnly(Outcome.DONE);
  }

  @Test
  void theMapsKeepTheirSettingsWhenTheWholeClusterRestarts() {
    client.set("room", Map.of("n", 1));

    member.getLifecycleService().terminate();
    startMember();

    assertThat(client.get("room")).isEmpty();
    client.set("room", Map.of("n", 2));
    String name = "chord:" + namespace + ":heads";
    assertThat(member.getConfig().findMapConfig(name).getBackupCount()).isEqualTo(2);
    assertThat(member.getMap(name).getEntryView(Keys.head("room")).getTtl())
        .as("the cluster's default time to live does not apply")
        .isEqualTo(Long.MAX_VALUE);
  }
}
