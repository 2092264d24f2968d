package dev.chord.store.hazelcast;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import com.hazelcast.partition.PartitionAwareKey;
import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.ManualClock;
import dev.chord.api.Replica;
import dev.chord.api.Sync;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * Opens entries that the first release wrote. The fixture must never be replaced. Each line of it
 * is a map's name, a key's text, its partition key, and the value in hex, with spaces between.
 */
class FormatFixtureTest {
  private static final Instant WRITTEN = Instant.parse("2026-01-01T00:00:00Z");
  private static final List<String> MAPS =
      List.of("chord:fixture%3A%C3%A9:heads", "chord:fixture%3A%C3%A9:blobs");
  private static final String USER = "user:{é}:369";
  private static final String VALUES =
      """
      {"null":null,"flag":true,"long":9007199254740993,"double":0.5,"text":"ü😀",
       "big":123456789012345678901234567890,"list":[1,[],{}]}""";
  private static final String TEXT = "long ".repeat(300);
  private static final int COUNTS = 25;

  private final HazelcastInstance member = Shared.loneMember();
  private final ManualClock clock = new ManualClock(WRITTEN);

  @AutoClose
  private final HazelcastStore store = HazelcastStore.using(member).namespace("fixture:é").open();

  @AfterEach
  void emptyMaps() {
    MAPS.forEach(name -> member.getMap(name).clear());
  }

  @Test
  void theFixtureIsReadAndTakesWrites() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/fixtures/format-1.txt")) {
      for (String line : new String(in.readAllBytes(), UTF_8).lines().toList()) {
        String[] parts = line.split(" ", -1);
        member
            .getMap(parts[0])
            .set(new PartitionAwareKey<>(parts[1], parts[2]), HexFormat.of().parseHex(parts[3]));
      }
    }

    check();
  }

  @Test
  void thisReleaseWritesWhatTheFixtureHolds() throws IOException {
    write();
    String target = System.getProperty("chord.fixture.write");
    if (target != null) {
      Files.write(Path.of(target), export());
    }

    check();
  }

  private Chord open() {
    return Shared.chord().store(store).clock(clock).deltaThreshold(3).autoCleanup(false).build();
  }

  private void write() {
    try (Chord chord = open()) {
      chord.set(USER, Map.of("status", "online", "tags", List.of("a"), "old", 1));
      clock.advance(Duration.ofSeconds(1));
      chord.update(USER, Map.of("status", "away", "old", Chord.REMOVE));
      chord.write(USER, Edit.append("/tags", "b"));
      chord.set("values", Json.parseObject(VALUES));
      chord.write("session", Edit.set(Map.of()).withTtl(Duration.ofHours(1)));
      chord.set("{t}text", Map.of("text", TEXT));
      for (int n = 1; n <= COUNTS; n++) {
        chord.set("counter", Map.of("n", n));
      }
    }
  }

  private List<String> export() {
    List<String> lines = new ArrayList<>();
    for (String name : MAPS) {
      IMap<PartitionAwareKey<String, String>, byte[]> map = member.getMap(name);
      for (var entry : map.entrySet()) {
        PartitionAwareKey<String, String> key = entry.getKey();
        String value = HexFormat.of().formatHex(entry.getValue());
        lines.add(String.join(" ", name, key.getKey(), key.getPartitionKey(), value));
      }
    }
    return lines.stream().sorted().toList();
  }

  private void check() {
    clock.set(WRITTEN.plusSeconds(61));
    assertThat(member.getMap(MAPS.get(1)).size()).as("the blobs").isGreaterThanOrEqualTo(2);
    assertThat(store.collectGarbage()).isZero();
    try (Chord chord = open()) {
      assertThat(chord.contexts().ids())
          .containsExactlyInAnyOrder(USER, "values", "session", "{t}text", "counter");
      assertThat(chord.get("values").orElseThrow().data()).isEqualTo(Json.parseObject(VALUES));
      assertThat(chord.get("{t}text").orElseThrow().data()).isEqualTo(Map.of("text", TEXT));
      assertThat(chord.expiry().remaining("session")).contains(Duration.ofMinutes(59));
      assertThat(chord.get("counter", COUNTS - 3).orElseThrow().data())
          .isEqualTo(Map.of("n", COUNTS - 3));

      Context first = chord.get(USER, 1).orElseThrow();
      assertThat(first.insertedAt()).isEqualTo(WRITTEN);
      assertThat(first.data())
          .isEqualTo(Map.of("status", "online", "tags", List.of("a"), "old", 1));
      assertThat(chord.update(USER, Map.of("new", 2)).context().version()).isEqualTo(4);
      Sync answer = chord.sync(USER, first.revision());
      Replica replica = new Replica(first.revision(), first.data());
      replica.apply(answer);
      assertThat(answer).isInstanceOf(Sync.Changed.class);
      assertThat(replica.data())
          .isEqualTo(Map.of("status", "away", "tags", List.of("a", "b"), "new", 2));
    }
  }
}
