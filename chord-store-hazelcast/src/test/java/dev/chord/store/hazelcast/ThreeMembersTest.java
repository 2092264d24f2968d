package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.chord;
import static dev.chord.store.hazelcast.Shared.namespace;
import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import com.hazelcast.partition.PartitionService;
import dev.chord.Chord;
import dev.chord.testbed.HazelcastCluster;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Each test leaves three members, though not always the same ones. */
class ThreeMembersTest {
  private static final HazelcastCluster CLUSTER = new HazelcastCluster();
  private static final List<HazelcastInstance> MEMBERS = new ArrayList<>();

  private final String namespace = namespace();
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  @BeforeAll
  static void startMembers() {
    for (int i = 0; i < 3; i++) {
      MEMBERS.add(CLUSTER.startMember());
    }
  }

  @AfterAll
  static void endMembers() {
    CLUSTER.close();
  }

  @AfterEach
  void closeStores() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
  }

  private <T extends AutoCloseable> T kept(T resource) {
    opened.push(resource);
    return resource;
  }

  private HazelcastStore.Builder storeOn(int member) {
    return HazelcastStore.using(MEMBERS.get(member)).namespace(namespace);
  }

  private Chord chordOn(int member) {
    return kept(chord().store(kept(storeOn(member).open())).build());
  }

  private IMap<Object, Object> map(HazelcastInstance member, String kind) {
    return member.getMap("chord:" + namespace + ":" + kind);
  }

  private static Map<String, Map<String, Object>> contexts(String prefix, int count) {
    return IntStream.range(0, count)
        .boxed()
        .collect(Collectors.toMap(i -> prefix + i, i -> Map.of("n", i)));
  }

  @Test
  void whatIsWrittenThroughOneMemberIsReadThroughTheOthers() {
    List<Chord> chords = List.of(chordOn(0), chordOn(1), chordOn(2));

    for (int n = 0; n < 30; n++) {
      Map<String, Object> data = Map.of("n", n, "text", String.valueOf(n).repeat(100 * n));
      chords.get(n % 3).set("room:" + n % 4, data);

      for (Chord reader : chords) {
        assertThat(reader.get("room:" + n % 4).orElseThrow().data()).isEqualTo(data);
      }
    }
  }

  @Test
  void aSubscriberHearsOfAWriteThroughAnotherMemberWithoutPolling() {
    Chord listening =
        kept(chord().store(kept(storeOn(0).open())).pollInterval(Duration.ofHours(1)).build());
    Chord writing = chordOn(1);
    Follower follower = new Follower();
    writing.set("room", Map.of("n", 0));
    kept(listening.subscribe("room", follower));
    follower.awaitData(Map.of("n", 0));

    writing.set("room", Map.of("n", 1));

    follower.awaitData(Map.of("n", 1));
  }

  @Test
  void contextsAreSpreadOverTheMembersAndEachIsWhereTheStoreSays() {
    HazelcastCluster.awaitSafe(MEMBERS.get(0), 3);
    HazelcastStore store = kept(storeOn(0).open());
    Map<String, Map<String, Object>> contexts = contexts("room:", 90);

    chordOn(1).contexts().setAll(contexts);

    assertThat(store.members()).hasSize(3);
    for (HazelcastInstance member : MEMBERS) {
      Member self = member.getCluster().getLocalMember();
      List<String> held = map(member, "heads").localKeySet().stream().map(Keys::id).toList();
      assertThat(store.members()).contains(self);
      assertThat(contexts.keySet().stream().filter(id -> store.ownerOf(id).get().equals(self)))
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(held);
    }
  }

  @Test
  void idsThatShareATagStayInOnePartitionWithTheirBlobs() {
    Chord chord = chordOn(0);
    for (String id : List.of("bank", "{bank}:alice", "x{bank}", "a}{bank}{other}")) {
      chord.set(id, Map.of("text", "x".repeat(200_000)));
    }

    PartitionService partitions = MEMBERS.get(0).getPartitionService();
    List<Object> keys = new ArrayList<>(map(MEMBERS.get(0), "heads").keySet());
    keys.addAll(map(MEMBERS.get(0), "blobs").keySet());
    assertThat(keys.stream().map(key -> partitions.getPartition(key).getPartitionId()))
        .hasSizeGreaterThan(8)
        .containsOnly(partitions.getPartition("bank").getPartitionId());
  }

  @Test
  void theMostBackupsPutACopyOnEveryMember() {
    HazelcastStore store = kept(storeOn(0).backups(6).open());
    Chord chord = kept(chord().store(store).build());
    HazelcastCluster.awaitSafe(MEMBERS.get(0), 3);

    chord.contexts().setAll(contexts("room:", 30));

    for (HazelcastInstance member : MEMBERS) {
      var stats = map(member, "heads").getLocalMapStats();
      assertThat(stats.getOwnedEntryCount() + stats.getBackupEntryCount()).isEqualTo(30);
    }
  }

  @Test
  void everyAcknowledgedWriteIsThereOnceAfterAMemberIsTerminatedAndAnotherJoins() throws Exception {
    Chord survivor = chordOn(1);
    Writers writers = kept(new Writers(survivor));
    HazelcastInstance doomed = MEMBERS.get(0);
    AtomicBoolean terminated = new AtomicBoolean();
    writers.through(chordOn(0), terminated::get);
    writers.through(survivor, () -> false);
    writers.through(chordOn(2), () -> false);
    HazelcastCluster.awaitSafe(MEMBERS.get(0), 3);
    Iterator<String> scan = kept(storeOn(1).open()).scan("list:");
    List<String> scanned = new ArrayList<>(List.of(scan.next()));
    writers.awaitProgress();

    terminated.set(true);
    MEMBERS.remove(doomed);
    doomed.getLifecycleService().terminate();
    writers.awaitProgress();
    writers.gentlyDuring(() -> MEMBERS.add(CLUSTER.startMember()));
    Chord newcomer = chordOn(2);
    writers.through(newcomer, () -> false);
    scan.forEachRemaining(scanned::add);
    writers.gentlyDuring(() -> HazelcastCluster.awaitSafe(MEMBERS.get(2), 3));
    writers.awaitProgress();
    writers.stop();

    writers.assertEachWriteIsThereOnce(survivor);
    writers.assertEachWriteIsThereOnce(chordOn(2));
    assertThat(scanned).containsExactlyInAnyOrderElementsOf(Writers.IDS);
    newcomer.contexts().clear();
    newcomer.cleanup().run();
    assertThat(map(MEMBERS.get(0), "heads").size()).isZero();
    assertThat(map(MEMBERS.get(0), "blobs").size()).isZero();
  }
}
