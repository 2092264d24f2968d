package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.ManualClock;
import dev.chord.api.Replica;
import dev.chord.api.Sync;
import dev.chord.testbed.RedisServer;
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
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/**
 * Opens keys that the first release wrote. The fixture must never be replaced. Each line of it is
 * one list element in hex, a space, and the list's key.
 */
class FormatFixtureTest {
  private static final Instant WRITTEN = Instant.parse("2026-01-01T00:00:00Z");
  private static final String USER = "user:{é}:369";
  private static final String VALUES =
      """
      {"null":null,"flag":true,"long":9007199254740993,"double":0.5,"text":"ü😀",
       "big":123456789012345678901234567890,"list":[1,[],{}]}""";
  private static final int COUNTS = 70;

  @AutoClose private final RedisServer redis = RedisServer.start();
  private final ManualClock clock = new ManualClock(WRITTEN);

  @Test
  void theFixtureIsReadAndTakesWrites() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/fixtures/format-1.txt")) {
      new String(in.readAllBytes(), UTF_8)
          .lines()
          .map(line -> line.split(" ", 2))
          .forEach(parts -> redis.call("RPUSH", parts[1], HexFormat.of().parseHex(parts[0])));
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

  private Chord open(String query) {
    return Chord.builder()
        .store(redis.uri() + query)
        .timeout(Logs.PATIENCE)
        .clock(clock)
        .deltaThreshold(3)
        .autoCleanup(false)
        .build();
  }

  private void write() {
    try (Chord chord = open("");
        Chord other = open("?namespace=other:é")) {
      chord.set(USER, Map.of("status", "online", "tags", List.of("a"), "old", 1));
      clock.advance(Duration.ofSeconds(1));
      chord.update(USER, Map.of("status", "away", "old", Chord.REMOVE));
      chord.write(USER, Edit.append("/tags", "b"));
      chord.set("values", Json.parseObject(VALUES));
      chord.write("session", Edit.set(Map.of()).withTtl(Duration.ofHours(1)));
      for (int n = 1; n <= COUNTS; n++) {
        chord.set("counter", Map.of("n", n));
      }
      other.set(USER, Map.of("elsewhere", true));
    }
  }

  private List<String> export() {
    List<String> lines = new ArrayList<>();
    for (String key : redis.text("KEYS", "*").lines().sorted().toList()) {
      for (Object element : (List<?>) redis.call("LRANGE", key, 0, -1)) {
        lines.add(HexFormat.of().formatHex((byte[]) element) + " " + key);
      }
    }
    return lines;
  }

  private void check() {
    clock.set(WRITTEN.plusSeconds(61));
    assertThat((Long) redis.call("LLEN", "chord:default:counter"))
        .as("the counter's log begins with a later snapshot")
        .isLessThan(2 * COUNTS);
    try (Chord chord = open("");
        Chord other = open("?namespace=other:é")) {
      assertThat(chord.contexts().ids())
          .containsExactlyInAnyOrder(USER, "values", "session", "counter");
      assertThat(other.get(USER).orElseThrow().data()).isEqualTo(Map.of("elsewhere", true));
      assertThat(chord.get("values").orElseThrow().data()).isEqualTo(Json.parseObject(VALUES));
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
