package dev.chord.system.limits;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Json;
import dev.chord.testbed.ChildJvm;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OversizedInputTest {
  @Test
  void inputPastALimitIsRefusedAtEachDoorInASmallHeap(@TempDir Path folder) {
    try (ChildJvm child =
        ChildJvm.of(OversizedInputs.class)
            .flags("-Xmx256m", "-XX:+UseSerialGC")
            .args(folder)
            .start()) {
      int exit = child.awaitExit();
      List<String> lines = child.lines();
      lines.forEach(System.out::println);

      assertThat(lines)
          .noneMatch(line -> line.startsWith("FAILED"))
          .contains("nothing was changed");
      assertThat(exit).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1 << 20, 3 << 20})
  void whitespaceDoesNotCountAgainstTheLimit(int spaces) {
    String text = "{\"a\":[1," + " ".repeat(spaces) + "{\"b\":2}]}";

    assertThat(Json.parseObject(new ByteArrayInputStream(text.getBytes(UTF_8)), 1 << 20))
        .isEqualTo(Map.of("a", List.of(1, Map.of("b", 2))));
  }
}
