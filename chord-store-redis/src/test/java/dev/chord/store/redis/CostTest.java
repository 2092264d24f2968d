package dev.chord.store.redis;

import static dev.chord.store.redis.Audience.patient;
import static dev.chord.store.redis.Logs.calls;
import static dev.chord.store.redis.Logs.uri;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.Json;
import dev.chord.api.Revision;
import dev.chord.internal.proxy.FaultProxy;
import dev.chord.testbed.RedisServer;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Counts round trips, bytes and memory. The figures that it prints are those of the manual. */
class CostTest {
  @AutoClose private static final RedisServer redis = RedisServer.start();
  @AutoClose private final FaultProxy proxy = FaultProxy.to(redis.port());
  @AutoClose private final Chord chord = patient(uri(proxy));

  @BeforeEach
  void empty() {
    redis.call("FLUSHALL");
  }

  private static Map<String, Object> room(int participants) {
    Map<String, Object> people = new HashMap<>();
    for (int i = 0; i < participants; i++) {
      people.put(
          "user-" + i,
          Map.of(
              "name",
              "Participant number " + i,
              "status",
              "online",
              "score",
              0,
              "avatar",
              "/avatars/" + "0123456789abcdef".repeat(7) + ".png",
              "cursor",
              Map.of("x", i, "y", 2 * i)));
    }
    return Map.of("topic", "Standup", "participants", people);
  }

  private static long memory() {
    return (Long) redis.call("MEMORY", "USAGE", "chord:default:room:1", "SAMPLES", 0);
  }

  @ParameterizedTest
  @CsvSource({"50, 12000", "500, 120000"})
  void aSmallUpdateIsOneRoundTripOfAtMost600Bytes(int participants, int jsonBytes) {
    Map<String, Object> room = room(participants);
    assertThat(Json.write(room).length()).isBetween(jsonBytes * 95 / 100, jsonBytes * 105 / 100);
    chord.set("room:1", room);
    long fresh = memory();
    long peak = fresh;
    redis.call("CONFIG", "RESETSTAT");
    proxy.resetCounts();

    // It ends with a snapshot, so that every snapshot is paid for in full.
    int updates = 0;
    while (calls(redis, "ltrim") < 3) {
      for (int i = 0; i < 10; i++, updates++) {
        Map<String, ?> change =
            Map.of("user-" + updates % participants, Map.of("score", updates + 1));
        chord.update("room:1", Map.of("participants", change));
      }
      peak = Math.max(peak, memory());
      assertThat(updates).as("updates before the third snapshot").isLessThan(50_000);
    }

    long sent = proxy.bytesToServer() / updates;
    System.out.printf(
        "Room of %d bytes: %d bytes sent per update; memory %d fresh, %d at most%n",
        jsonBytes, sent, fresh, peak);
    assertThat(calls(redis, "evalsha")).isEqualTo(updates);
    assertThat(proxy.roundTrips()).isEqualTo(updates);
    assertThat(sent).isLessThanOrEqualTo(600);
    assertThat(peak).isLessThan(4L * jsonBytes);
  }

  @Test
  void aSmallContextStaysSmall() {
    chord.set("room:1", Map.of("status", "online", "theme", "light", "score", 0));
    long fresh = memory();
    long peak = fresh;
    for (int i = 1; i <= 600; i++) {
      chord.update("room:1", Map.of("score", i));
      peak = Math.max(peak, memory());
    }

    System.out.printf("Three fields: memory %d fresh, %d at most%n", fresh, peak);
    assertThat(fresh).isLessThan(500);
    assertThat(peak).isLessThan(20_000);
  }

  @Test
  void readingAnUnchangedContextIsOneRoundTripThatBringsNoData() {
    Revision head = chord.set("room:1", room(50)).context().revision();
    proxy.resetCounts();

    chord.get("room:1");
    chord.sync("room:1", head);

    assertThat(proxy.roundTrips()).isEqualTo(2);
    assertThat(proxy.bytesToClient()).isLessThan(20);
  }

  @Test
  void bulkCallsArePipelined() {
    Map<String, Map<String, ?>> contexts = new HashMap<>();
    for (int i = 0; i < 2000; i++) {
      contexts.put("user:" + i, Map.of("n", i));
    }
    chord.set("loads the script", Map.of());

    assertFewRoundTrips(() -> assertThat(chord.contexts().setAll(contexts)).hasSize(2000));
    assertFewRoundTrips(() -> assertThat(chord.contexts().getAll(contexts.keySet())).hasSize(2000));
    assertFewRoundTrips(
        () -> assertThat(chord.contexts().withPrefix("user:").stream()).hasSize(2000));
    assertFewRoundTrips(
        () -> assertThat(chord.contexts().withPrefix("user:").delete()).isEqualTo(2000));
  }

  /** The proxy counts a trip whenever replies overtake a batch, so the bound is a loose one. */
  private void assertFewRoundTrips(Runnable call) {
    proxy.resetCounts();
    call.run();
    assertThat(proxy.roundTrips()).isBetween(1L, 400L);
  }
}
