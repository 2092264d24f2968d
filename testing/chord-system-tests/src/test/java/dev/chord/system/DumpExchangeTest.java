package dev.chord.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.LoadResult;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.ManualClock;
import dev.chord.api.Revision;
import dev.chord.system.RealStore.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DumpExchangeTest {
  private record Kept(Context context, Optional<Duration> remaining) {}

  private final ManualClock clock = new ManualClock(Instant.ofEpochSecond(1_798_000_000));

  @TempDir Path folder;

  @Test
  void aDumpOfEachStoreLoadsEqualIntoEachStore() {
    Map<Kind, RealStore> stores = new EnumMap<>(Kind.class);
    try {
      Map<Path, Map<String, Kept>> dumps = new HashMap<>();
      for (Kind kind : Kind.values()) {
        stores.put(kind, new RealStore(kind, folder, 1));
        try (Chord source = open(stores.get(kind))) {
          fill(source, kind);
          Path file = folder.resolve(kind + (kind == Kind.REDIS ? ".jsonl.gz" : ".jsonl"));
          assertThat(source.dump(file)).isEqualTo(306);
          dumps.put(file, contentsOf(source));
        }
      }
      stores.forEach(
          (kind, store) -> dumps.forEach((file, contents) -> check(file, contents, kind, store)));
    } finally {
      stores.values().forEach(RealStore::close);
    }
  }

  private void check(Path file, Map<String, Kept> contents, Kind kind, RealStore store) {
    try (Chord loader = open(store);
        Chord reader = open(store)) {
      loader.contexts().clear();
      assertThat(loader.load(file)).isEqualTo(new LoadResult(306, 0));
      assertThat(contentsOf(reader)).as("%s in %s", file.getFileName(), kind).isEqualTo(contents);
    }
  }

  private Chord open(RealStore store) {
    return Chord.builder()
        .store(store.connections().get(0))
        .clock(clock)
        .contextTtl(Duration.ofDays(1))
        .timeout(Duration.ofMinutes(1))
        .build();
  }

  private void fill(Chord chord, Kind kind) {
    Map<String, Map<String, Object>> many = new HashMap<>();
    for (int i = 0; i < 300; i++) {
      many.put("room:" + i, Map.of("n", i, "from", kind.name()));
    }
    chord.contexts().setAll(many);
    chord.set("empty", Map.of());
    chord.set("{odd} *?[id]\n\0é😀", Map.of("", "\ud800\u2028\"", "a/b~", List.of(List.of())));
    chord.set("numbers", Json.parseObject("{\"n\":[-0.0,1.0,1e400,4294967296,1e-320,null]}"));
    chord.set("large", Map.of("text", "0123456789".repeat(20_000)));
    chord.write("own", Edit.set(Map.of("n", 0)).withTtl(Duration.ofHours(1)));
    chord.write("expired", Edit.set(Map.of("n", 0)).withTtl(Duration.ofSeconds(1)));
    for (int i = 0; i < 5; i++) {
      clock.advance(Duration.ofMillis(1001));
      chord.write("never", Edit.increment("/n", 0.1).orCreate());
    }
    chord.expiry().never("never");
  }

  /** The times left are counted from one moment, whenever this is called. */
  private Map<String, Kept> contentsOf(Chord chord) {
    Duration passed = Duration.between(Instant.EPOCH, clock.instant());
    return chord.contexts().stream()
        .collect(
            Collectors.toMap(
                Context::id,
                each -> new Kept(each, chord.expiry().remaining(each.id()).map(passed::plus))));
  }

  @Test
  void theDumpOfFormat1StillLoads() throws IOException {
    Path file = folder.resolve("dump.jsonl");
    try (InputStream fixture = getClass().getResourceAsStream("/fixtures/dump-1.jsonl")) {
      Files.copy(fixture, file);
    }
    try (Chord chord = Chord.builder().store("memory:").clock(clock).build()) {
      assertThat(chord.load(file)).isEqualTo(new LoadResult(4, 0));

      Context room = chord.get("room:é😀").orElseThrow();
      assertThat(room.revision()).isEqualTo(Revision.parse("2-3cb0b7axgyf53"));
      assertThat(room.version()).isEqualTo(2);
      assertThat(room.insertedAt()).isEqualTo(clock.instant());
      assertThat(room.data())
          .isEqualTo(
              Map.of(
                  "text", "a\n\"\ud800",
                  "numbers", List.of(1, 4294967296L, 0.5, new BigDecimal("0.1234567890123456789")),
                  "nested", Json.parseObject("{\"no\":null,\"yes\":true}")));
      assertThat(chord.expiry().remaining("room:é😀")).isEmpty();
      assertThat(chord.expiry().remaining("idle")).contains(Duration.ofDays(1));
      assertThat(chord.expiry().remaining("own")).contains(Duration.ofHours(1));
      assertThat(chord.expiry().remaining("never")).isEmpty();
    }
  }
}
