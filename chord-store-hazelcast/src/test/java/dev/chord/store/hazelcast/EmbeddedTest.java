package dev.chord.store.hazelcast;

import static dev.chord.store.hazelcast.Shared.PATIENCE;
import static dev.chord.store.hazelcast.Shared.chord;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import dev.chord.Chord;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.testbed.Ports;
import java.io.IOException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The members that a URI starts. */
class EmbeddedTest {

  private static String member(int port, int peer, String cluster) {
    return "hazelcast:?port=%d&join=127.0.0.1:%d&cluster=%s".formatted(port, peer, cluster);
  }

  @Test
  void twoBareMembersStayApartOnLoopbackAndEndWithTheirStores() {
    Set<HazelcastInstance> before = Hazelcast.getAllHazelcastInstances();
    StoreUri uri = StoreUri.parse("hazelcast:");
    try (Chord one = Chord.open("hazelcast:");
        Store store = new HazelcastStoreProvider().open(uri, Deadline.after(Duration.ZERO));
        Chord other = chord().store(store).build()) {
      one.set("room", Map.of("in", "one"));
      other.set("hall", Map.of("in", "other"));

      assertThat(one.contexts().ids()).containsExactly("room");
      assertThat(other.contexts().ids()).containsExactly("hall");
      assertThat(((HazelcastStore) store).members())
          .singleElement()
          .matches(member -> member.getSocketAddress().getAddress().isLoopbackAddress());
    }
    assertThat(Hazelcast.getAllHazelcastInstances()).isEqualTo(before);
  }

  @Test
  void membersJoinWhenAskedAndOneThatClosesHandsItsContextsOver() {
    int port = Ports.free();
    String name = Shared.namespace();
    try (HazelcastStore staying =
            HazelcastStore.open("hazelcast:?backups=0&port=" + port + "&cluster=" + name);
        Chord reader = chord().store(staying).build()) {
      try (Chord leaving = chord().store(member(Ports.free(), port, name)).build()) {
        assertThat(staying.members()).hasSize(2);
        await()
            .atMost(PATIENCE)
            .until(() -> Writers.IDS.stream().map(staying::ownerOf).distinct().count() == 2);
        Writers.IDS.forEach(id -> leaving.set(id, Map.of("id", id.repeat(500))));
      }

      for (String id : Writers.IDS) {
        assertThat(reader.get(id).orElseThrow().data()).isEqualTo(Map.of("id", id.repeat(500)));
      }
    }
  }

  @Test
  void tooFewMembersRefuseReadsAndWritesUntilTheyAreEnough() {
    int port = Ports.free();
    String name = Shared.namespace();
    try (Chord first = chord().store(member(port, port, name) + "&minMembers=2").build()) {
      assertThatThrownBy(() -> first.set("room", Map.of("n", 1)))
          .isInstanceOf(StoreUnavailableException.class)
          .hasMessageContaining("split-brain protection");

      try (Chord second =
          chord().store(member(Ports.free(), port, name) + "&minMembers=2").build()) {
        await()
            .atMost(PATIENCE)
            .ignoreException(StoreUnavailableException.class)
            .untilAsserted(
                () -> {
                  first.set("room", Map.of("n", 2));
                  assertThat(second.get("room").orElseThrow().version()).isEqualTo(1);
                });
      }

      await()
          .atMost(PATIENCE)
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> first.get("room"))
                      .isInstanceOf(StoreUnavailableException.class));
    }
  }

  @Test
  void aPortThatIsTakenIsNamed() throws IOException {
    int port = Ports.free();
    try (ServerSocket taken = new ServerSocket()) {
      taken.bind(Ports.address(port));

      assertThatThrownBy(() -> Chord.open("hazelcast:?port=" + port))
          .isInstanceOf(StoreException.class)
          .hasMessageContaining("did not start")
          .hasMessageContaining(String.valueOf(port));
    }
  }
}
