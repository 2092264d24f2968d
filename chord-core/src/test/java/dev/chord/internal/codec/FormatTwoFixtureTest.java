package dev.chord.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import dev.chord.spi.Write;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A log that release 0.2.0 wrote, one entry a line. The file is never rewritten. */
class FormatTwoFixtureTest extends Fixture {
  private final ByteStore store = new ByteStore();
  private final Chord chord = open(store);

  @BeforeEach
  void storeTheLog() throws IOException {
    Mark head = null;
    for (String line : Files.readAllLines(Path.of("src/test/resources/fixtures/format-2.txt"))) {
      Entry entry = Entry.parse("c", HexFormat.of().parseHex(line));
      store.commit(
          head == null ? new Write.Replace("c", null, entry) : new Write.Append("c", head, entry),
          Deadline.after(PATIENCE));
      head = entry.mark();
    }
  }

  @Test
  void itsKeysAreKnownWithTheirRequests() {
    Edit second =
        Edit.update(Map.of("gone", Chord.REMOVE, "a", Map.of("b", List.of(1.5, "é"))))
            .andThen(Edit.append("/list", null));
    assertThat(chord.write("c", Edit.set(json("{'n':1,'gone':true}")).once("first")).isRepeat())
        .isTrue();
    assertThat(chord.write("c", second.once("second")).isRepeat()).isTrue();
    assertThat(chord.get("c", 2).orElseThrow().data()).isEqualTo(json("{'n':2,'gone':true}"));
  }

  @Test
  void itsMemberStaysForItsLease() {
    String rest = "'n':2,'a':{'b':[1.5,'é']},'list':[null]}";
    assertThat(data(chord, "c")).isEqualTo(json("{'online':{'u1':{'typing':true}}," + rest));
    clock.advance(Duration.ofSeconds(30));
    assertThat(data(chord, "c")).isEqualTo(json("{'online':{}," + rest));
  }
}
