package dev.chord.system.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.api.Context;
import dev.chord.api.Pointer;
import java.util.List;
import java.util.Map;

class PointerFuzzer extends Target {
  private final Context context = Context.of("c", 1, Map.of("a", List.of(1, Map.of("~/", true))));

  @Override
  List<byte[]> seeds() {
    return texts("/", "/a/1/~0~1", "/a/-", "/a/4294967296", "//é/😀");
  }

  @Override
  void parse(byte[] input) {
    Pointer pointer = Pointer.parse(text(input));
    assertThat(pointer).hasToString(text(input)).isEqualTo(Pointer.of(pointer.segments()));
    then(() -> context.at(text(input), Object.class));
  }
}
