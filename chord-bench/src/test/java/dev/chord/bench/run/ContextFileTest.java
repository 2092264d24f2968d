package dev.chord.bench.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.InvalidInputException;
import dev.chord.bench.Workload;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ContextFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAFileAsWindowsSavesIt(String encoding) throws IOException {
    assertThat(read("\ufeff{\r\n\t\"name\": \"Zoë\"\r\n}\r\n", encoding).json())
        .isEqualTo("{\"name\":\"Zoë\"}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "[1] | put it under a key",
        "{\"a\": {}, \"b\": null} | no text, number or boolean",
        "{\"a\": 1} {\"a\": 2} | line 1",
        "{\"a\": | line 1",
        "{\"name\": \"Zoë Lee\"} | save it as UTF-8"
      })
  void aBadFileGetsOneLineWithTheCause(String text, String cause) {
    assertThatThrownBy(() -> read(text, "windows-1252"))
        .isInstanceOf(InvalidInputException.class)
        .message()
        .contains("mine.json", cause)
        .hasLineCount(1);
  }

  @Test
  void onlyWhatFitsTheDocumentIsRun() throws IOException {
    ContextFile flat = read("{\"a\": 1}", "UTF-8");

    assertThat(new Selection(List.of("all"), flat).on(Site.parse(List.of("memory")).get(0)))
        .extracting(Workload::name)
        .contains("update", "set", "sync-changed", "footprint")
        .doesNotContain("append", "single-stateless", "update-10x", "series");
    assertThatThrownBy(() -> new Selection(List.of("append"), flat))
        .hasMessageContaining("no list");
    assertThatThrownBy(() -> new Selection(List.of("targets"), flat))
        .hasMessageContaining("data of its own");
  }

  private ContextFile read(String text, String encoding) throws IOException {
    return ContextFile.read(
        Files.writeString(folder.resolve("mine.json"), text, Charset.forName(encoding)));
  }
}
