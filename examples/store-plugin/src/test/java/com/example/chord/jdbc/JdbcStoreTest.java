package com.example.chord.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.api.InvalidInputException;
import dev.chord.api.StoreException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the kit cannot test: discovery and the URI. */
class JdbcStoreTest {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private static Chord open(String uri) {
    return Chord.builder().store(uri).timeout(PATIENCE).build();
  }

  @Test
  void chordFindsTheStoreByItsUriAndContextsOutliveIt(@TempDir Path folder) {
    String uri = "jdbc:h2:" + folder.resolve("game") + "?user=app&password=";
    try (Chord chord = open(uri + "right")) {
      chord.set("room:1", Map.of("open", true));
    }

    assertThatThrownBy(() -> open(uri + "mistaken"))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining("InvalidAuthorization")
        .hasMessageNotContaining("mistaken");
    try (Chord chord = open(uri + "right")) {
      assertThat(chord.get("room:1").orElseThrow().data()).isEqualTo(Map.of("open", true));
    }
  }

  @Test
  void anotherDatabaseIsRefused() {
    assertThatThrownBy(() -> open("jdbc:sqlite:game"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("jdbc:h2:");
  }
}
