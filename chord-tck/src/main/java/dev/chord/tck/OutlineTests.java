package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Edit;
import dev.chord.spi.Outline;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** An outline shows how the first and the last entry of a log begin. */
abstract class OutlineTests extends ChordTopic {
  OutlineTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void anOutlineAgreesWithTheWholeLog() {
    requireBytes();
    chord().set("a", Map.of("text", "x".repeat(300_000)));
    for (int i = 0; i < 40; i++) {
      int length = i % 2 == 0 ? 64 : 256;
      Outline whole = Outline.of(store().read("a", null, deadline()), length).orElseThrow();
      List<Optional<Outline>> found =
          otherStore().outlineEach(List.of("none", "a"), length, deadline());

      assertThat(found).hasSize(2).first().isEqualTo(Optional.empty());
      assertBegins(found.get(1).orElseThrow().first(), whole.first());
      assertBegins(found.get(1).orElseThrow().last(), whole.last());
      chord().write("a", Edit.append("/list", "y".repeat(new int[] {1, 1500, 5000}[i % 3])));
    }
  }

  private static void assertBegins(ByteBuffer found, ByteBuffer start) {
    assertThat(found.remaining()).isGreaterThanOrEqualTo(start.remaining());
    assertThat(found.slice(found.position(), start.remaining())).isEqualTo(start);
  }
}
