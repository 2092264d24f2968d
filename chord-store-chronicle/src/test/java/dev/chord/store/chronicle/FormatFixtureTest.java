package dev.chord.store.chronicle;

import static dev.chord.store.chronicle.Support.uri;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.ManualClock;
import dev.chord.api.Sync;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Opens a file that the first release wrote. The file must never be replaced. */
class FormatFixtureTest {
  private static final Instant WRITTEN = Instant.parse("2026-01-01T00:00:00Z");
  private static final String USER = "user:{é}:369";
  private static final String VALUES =
      """
      {"null":null,"flag":true,"long":9007199254740993,"double":0.5,"text":"ü😀",
       "big":123456789012345678901234567890,"list":[1,[],{}]}""";
  private static final String TEXT = "A line of a long document. ".repeat(1500);

  @TempDir Path folder;
  private final ManualClock clock = new ManualClock(WRITTEN);

  private Chord open(Path file, String options) {
    return Chord.builder().store(uri(file, options)).clock(clock).autoCleanup(false).build();
  }

  private Path unpack() throws IOException {
    Path file = folder.resolve("fixture");
    try (InputStream in =
        new GZIPInputStream(getClass().getResourceAsStream("/fixtures/format-1.gz"))) {
      Files.copy(in, file);
    }
    return file;
  }

  @Test
  void theFixtureIsRecoveredAndReadAndTakesWrites() throws IOException {
    Path file = unpack();
    assertThat(Trailer.read(file).clean()).isFalse();

    check(file);
  }

  @Test
  void theFixtureIsReadWithoutRecoveryOnceItIsMarkedAsClosed() throws IOException {
    Path file = unpack();
    try (RandomAccessFile data = new RandomAccessFile(file.toFile(), "rw")) {
      new Trailer(true, 1 << 20, 200_000).write(data);
    }

    check(file);
  }

  @Test
  void thisReleaseWritesWhatTheFixtureHolds() throws IOException {
    Path file = folder.resolve("written");
    Path unclosed = folder.resolve("unclosed");
    try (Chord chord = open(file, "size=1MB");
        Chord other = open(file, "namespace=other")) {
      write(chord, other);
      Files.copy(file, unclosed);
    }
    String target = System.getProperty("chord.fixture.write");
    if (target != null) {
      try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(Path.of(target)))) {
        Files.copy(unclosed, out);
      }
    }

    check(unclosed);
  }

  private static void write(Chord chord, Chord other) {
    chord.set(USER, Json.parseObject(VALUES));
    chord.set("session", Map.of());
    chord.expiry().expire("session", Duration.ofHours(1));
    chord.set("deleted", Map.of("a", 1));
    chord.delete("deleted");
    // A snapshot in several parts, then enough changes for leaves, an index and a head's own.
    chord.set("document", Map.of("text", TEXT));
    for (int n = 1; n <= 330; n++) {
      chord.update("document", Map.of("n", n));
    }
    chord.transaction(
        List.of("left", "right"),
        both -> List.of(both.set("left", Map.of("n", -5)), both.set("right", Map.of("n", 5))));
    other.set(USER, Map.of("namespace", "other"));
  }

  private void check(Path file) {
    try (Chord chord = open(file, "");
        Chord other = open(file, "namespace=other")) {
      assertThat(chord.contexts().ids())
          .containsExactlyInAnyOrder(USER, "session", "document", "left", "right");
      Context user = chord.get(USER).orElseThrow();
      assertThat(user.data()).isEqualTo(Json.parseObject(VALUES));
      assertThat(user.insertedAt()).isEqualTo(WRITTEN);
      assertThat(chord.expiry().remaining("session")).contains(Duration.ofHours(1));
      assertThat(chord.get("left").orElseThrow().data()).isEqualTo(Map.of("n", -5));
      assertThat(chord.get("right").orElseThrow().data()).isEqualTo(Map.of("n", 5));
      assertThat(other.get(USER).orElseThrow().data()).isEqualTo(Map.of("namespace", "other"));

      Context earlier = chord.get("document", 301).orElseThrow();
      assertThat(earlier.data()).isEqualTo(Map.of("text", TEXT, "n", 300));
      Sync.Changed changed = (Sync.Changed) chord.sync("document", earlier.revision());
      assertThat(changed.delta().applyTo(earlier.data())).isEqualTo(Map.of("text", TEXT, "n", 330));
      assertThat(chord.update("document", Map.of("n", 0)).context().version()).isEqualTo(332);
    }
  }
}
