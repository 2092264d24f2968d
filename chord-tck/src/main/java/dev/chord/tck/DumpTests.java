package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.LoadOption;
import dev.chord.LoadResult;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Sync;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A dump of one namespace loads equal into another. */
abstract class DumpTests extends ChordTopic {
  DumpTests(StoreContract contract) {
    super(contract);
  }

  private Chord elsewhere() {
    return instance(openAndEmptyAfterwards(namespace + "x"), options -> {});
  }

  @Test
  void aDumpCarriesDataRevisionsTimesAndExpiry(@TempDir Path folder) {
    for (String id : List.of("a", "a\0", "}*\n", "日本語😀", "brief", "gone")) {
      chord().set(id, json("{'big':12345678901234567890123,'list':[null,{},0.1]}"));
      clock.advance(Duration.ofMillis(1001));
      increment(chord(), id);
    }
    chord().expiry().expire("brief", MINUTE.multipliedBy(3));
    chord().expiry().expire("gone", MINUTE);
    clock.advance(MINUTE);
    Path file = folder.resolve("dump.jsonl.gz");
    Chord target = elsewhere();

    assertThat(other().dump(file)).isEqualTo(5);
    assertThat(target.load(file)).isEqualTo(new LoadResult(5, 0));

    assertThat(target.contexts().stream())
        .containsExactlyInAnyOrderElementsOf(chord().contexts().stream().toList());
    assertThat(target.expiry().remaining("brief")).contains(MINUTE.multipliedBy(2));
    assertThat(target.expiry().remaining("a")).isEmpty();
    assertThat(increment(target, "a").version()).isEqualTo(3);
  }

  @Test
  void aLoadOverwritesOnlyWhenAskedAndClientsThatAreAheadEndUpRight(@TempDir Path folder) {
    Context dumped = increment(chord(), "a");
    increment(chord(), "b");
    Path file = folder.resolve("dump.jsonl");
    chord().dump(file);
    Context later = increment(chord(), "a");
    chord().delete("b");

    assertThat(other().load(file)).isEqualTo(new LoadResult(1, 1));
    assertThat(chord().get("a")).contains(later);

    assertThat(other().load(file, LoadOption.OVERWRITE)).isEqualTo(new LoadResult(2, 0));
    assertThat(chord().get("a")).contains(dumped);
    Context head = chord().set("a", Map.of("n", 9)).context();
    assertThat(other().sync("a", later.revision())).isEqualTo(new Sync.Full(head));
  }

  @Test
  void aDumpThatIsCutShortWritesNothing(@TempDir Path folder) throws IOException {
    List.of("a", "b", "c").forEach(id -> increment(chord(), id));
    Path file = folder.resolve("dump.jsonl");
    chord().dump(file);
    chord().contexts().clear();
    Files.write(file, Files.readAllLines(file).subList(0, 3));

    assertThatThrownBy(() -> chord().load(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("line");

    assertThat(scan(store(), "")).isEmpty();
  }
}
