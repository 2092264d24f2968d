package dev.chord.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class DefaultsTest {

  @Test
  void forksGetEveryFlagThatChronicleNeeds() throws IOException {
    List<String> needed =
        Files.readAllLines(Path.of("..", "bin", "jvm.args")).stream()
            .filter(line -> line.startsWith("-"))
            .toList();

    assertThat(needed).isNotEmpty().isSubsetOf(Defaults.jvmFlags());
  }
}
