package dev.chord.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Revision;
import java.util.List;

class RevisionFuzzer extends Target {
  @Override
  List<byte[]> seeds() {
    return texts("1-0", "12-3w5e11264sgsf", "9223372036854775807-z");
  }

  @Override
  void parse(byte[] input) {
    assertThat(Revision.parse(text(input))).hasToString(text(input));
  }
}
