package dev.chord.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.LoadResult;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Json;
import dev.chord.api.StoreUnavailableException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DumpFileTest extends Fixture {
  private static final List<String> IDS = List.of("a", "b\n", "é");

  private final ByteStore store = new ByteStore();
  private final Chord source = open(store);
  private Path file;
  private List<String> lines;

  @BeforeEach
  void dump(@TempDir Path folder) throws IOException {
    IDS.forEach(id -> source.set(id, Map.of("n", 12345, "text", "😀\u2028\ud800")));
    file = folder.resolve("dump.jsonl");
    assertThat(source.dump(file)).isEqualTo(3);
    lines = Files.readAllLines(file);
  }

  @Test
  void aFileThatWasSavedAgainStillLoads() throws IOException {
    String sorted =
        lines.stream().map(Json::parse).map(Json::write).collect(Collectors.joining("\n"));
    for (byte[] bytes :
        List.of(
            ("\uFEFF\r\n" + String.join(" \r\n\r\n", lines) + "\r\n\r\n").getBytes(UTF_8),
            String.join("\r", lines).getBytes(UTF_16),
            sorted.getBytes(UTF_8))) {
      Files.write(file, bytes);
      Chord target = open();
      assertThat(target.load(file)).isEqualTo(new LoadResult(3, 0));
      assertThat(target.contexts().getAll(IDS)).isEqualTo(source.contexts().getAll(IDS));
    }
  }

  @Test
  void damageIsRefusedWithItsLineAndNothingIsWritten() throws IOException {
    assertRefused(all -> all.set(3, all.get(3).replace("12345", "12346")), "line 4", "checksum");
    assertRefused(all -> all.set(3, all.get(3).substring(0, 30)), "line 4", "Bad JSON");
    assertRefused(all -> all.remove(4), "line 5", "cut short");
    assertRefused(all -> all.remove(2), "line 4", "3 contexts");
    assertRefused(all -> all.set(2, all.get(1)), "line 5", "lines it was written with");
    assertRefused(all -> all.addAll(lines), "line 6", "More follows");
    assertRefused(all -> all.remove(0), "line 1", "not a Chord dump");
    assertRefused(all -> all.set(0, "{\"chord_dump\":2}"), "line 1", "format 2");
    assertRefused(List::clear, "empty");
  }

  private void assertRefused(Consumer<List<String>> damage, String... words) throws IOException {
    List<String> damaged = new ArrayList<>(lines);
    damage.accept(damaged);
    Files.write(file, damaged);
    Chord target = open();
    assertThatThrownBy(() -> target.load(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
    assertThat(target.contexts().count()).isZero();
  }

  @Test
  void aCompressedDumpCutAnywhereIsRefused() throws IOException {
    Path packed = file.resolveSibling("dump.jsonl.gz");
    source.dump(packed);
    byte[] bytes = Files.readAllBytes(packed);
    Chord target = open();
    for (int length = 0; length < bytes.length; length++) {
      Files.write(file, Arrays.copyOf(bytes, length));
      assertThatThrownBy(() -> target.load(file)).isInstanceOf(InvalidInputException.class);
    }
    assertThat(target.load(packed)).isEqualTo(new LoadResult(3, 0));
  }

  @Test
  void aContextPastTheTargetsLimitIsRefused() {
    Chord small = open(builder -> builder.maxContextBytes(20));
    assertThatThrownBy(() -> small.load(file)).hasMessageContainingAll("line 2", "20 bytes");
  }

  @Test
  void aDumpThatFailsLeavesTheOldFileAndNoOther() throws IOException {
    store.beforeRead =
        () -> {
          throw new StoreUnavailableException("down");
        };
    assertThatThrownBy(() -> source.dump(file)).isInstanceOf(StoreUnavailableException.class);
    assertThat(Files.readAllLines(file)).isEqualTo(lines);
    assertThat(file.getParent().toFile().list()).containsExactly("dump.jsonl");
    assertThatThrownBy(() -> source.dump(file.resolveSibling("no/x")))
        .hasMessageContaining("folder");
    assertThatThrownBy(() -> source.load(file.resolveSibling("x"))).hasMessageContaining("no such");
  }
}
