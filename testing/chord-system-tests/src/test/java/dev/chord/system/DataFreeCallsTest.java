package dev.chord.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Json;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.testbed.ChildJvm;
import dev.chord.testbed.HazelcastCluster;
import dev.chord.testbed.Ports;
import dev.chord.testbed.RedisServer;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Listing, deleting and cleanup on the remote stores fetch no data. */
@Timeout(600)
class DataFreeCallsTest {
  private static final int ROOMS = Boolean.getBoolean("chord.long") ? 2000 : 200;
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private static Chord open(String uri) {
    return Chord.builder().store(uri).timeout(PATIENCE).build();
  }

  private static void assertFetchesNoData(String uri, FaultProxy proxy) {
    Map<String, Map<String, ?>> rooms = new HashMap<>();
    IntStream.range(0, ROOMS)
        .forEach(i -> rooms.put("room:" + i, Map.of("text", "x".repeat(12_000))));
    try (Chord chord = open(uri)) {
      chord.contexts().setAll(rooms);
      proxy.resetCounts();
      assertThat(chord.contexts().ids()).hasSize(ROOMS);
      System.out.printf(
          "%s: ids() of %d rooms fetched %d bytes%n",
          uri.split(":", 2)[0], ROOMS, proxy.bytesToClient());
      assertThat(chord.cleanup().run().examined()).isEqualTo(ROOMS);
      assertThat(chord.exists("room:0") && chord.delete("room:0")).isTrue();
      assertThat(chord.contexts().clear()).isEqualTo(ROOMS - 1);
      assertThat(proxy.bytesToClient())
          .as("three rounds, against a third of the data")
          .isLessThan(ROOMS * 4000L);
    }
  }

  @Test
  void onRedis() {
    try (RedisServer redis = RedisServer.start();
        FaultProxy proxy = FaultProxy.to(redis.port())) {
      assertFetchesNoData("redis://127.0.0.1:" + proxy.port(), proxy);
    }
  }

  @Test
  void onHazelcast() {
    int port = Ports.free();
    try (HazelcastCluster cluster = new HazelcastCluster();
        FaultProxy proxy = FaultProxy.to(port)) {
      String address = "127.0.0.1:" + proxy.port();
      cluster.startMember(
          config ->
              config
                  .getNetworkConfig()
                  .setPort(port)
                  .setPublicAddress(address)
                  .getJoin()
                  .getTcpIpConfig()
                  .setEnabled(false));
      assertFetchesNoData("hazelcast://" + address + "?cluster=" + cluster.name(), proxy);
    }
  }

  @Test
  void aContextThatIsTooLargeToDecodeCanBeFoundAndDeleted() {
    try (RedisServer redis = RedisServer.start();
        Chord chord = open(redis.uri())) {
      Edit points = Edit.set(Map.of("points", Collections.nCopies(3_900_000, Json.parse("[0]"))));
      chord.write("kept", points);
      chord.write("expired", points.withTtl(Duration.ofMillis(1)));
      try (ChildJvm small =
          ChildJvm.of(SmallHeap.class)
              .flags("-Xmx64m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1")
              .args(redis.uri())
              .start()) {
        small.awaitLine("[kept] true 1 true 0");
      }
    }
  }

  static final class SmallHeap {
    public static void main(String[] args) {
      try (Chord chord = open(args[0])) {
        System.out.println(
            chord.contexts().ids().toList()
                + " "
                + chord.exists("kept")
                + " "
                + chord.cleanup().run().contextsRemoved()
                + " "
                + chord.delete("kept")
                + " "
                + chord.contexts().count());
      }
    }
  }
}
