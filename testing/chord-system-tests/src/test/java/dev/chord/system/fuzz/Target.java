package dev.chord.system.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.chord.api.ChordException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.provider.MethodSource;

/** A parser under Jazzer. Any input is either accepted or refused with an error of Chord's. */
@Tag("jazzer")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class Target {
  /** Returns inputs that are valid. */
  abstract List<byte[]> seeds() throws IOException;

  /** Parses and uses an input, and asserts what must hold of one that is accepted. */
  abstract void parse(byte[] input) throws IOException;

  @MethodSource("seeds")
  @FuzzTest
  void acceptsOrRefuses(byte[] input) throws IOException {
    try {
      parse(input);
    } catch (ChordException refusal) {
      assertThat(refusal.getMessage()).isNotBlank();
      // Chord wraps what a store throws, and that must not hide a parser's crash.
      assertThat(refusal.getMessage()).doesNotStartWith("The store failed");
    }
  }

  /** Else the fuzzer would get no further than the first check. */
  @Test
  void acceptsItsSeeds() throws IOException {
    assertThat(seeds())
        .isNotEmpty()
        .allSatisfy(seed -> assertThatCode(() -> parse(seed)).doesNotThrowAnyException());
  }

  @Test
  void acceptsOrRefusesItsSeedsCutAndChanged() throws IOException {
    for (byte[] seed : seeds()) {
      for (int at = 0; at < seed.length; at += 1 + seed.length / 40) {
        acceptsOrRefuses(Arrays.copyOf(seed, at));
        byte[] changed = seed.clone();
        changed[at] = (byte) (at % 2 == 0 ? 0x7f : 0xff);
        acceptsOrRefuses(changed);
      }
    }
  }

  /** Returns texts as seeds, with double quotes for single ones. */
  static List<byte[]> texts(String... texts) {
    return Stream.of(texts).map(text -> text.replace('\'', '"').getBytes(UTF_8)).toList();
  }

  static String text(byte[] input) {
    return new String(input, UTF_8);
  }

  /** Runs what must not be refused, since the input has been accepted. */
  static void then(Runnable check) {
    try {
      check.run();
    } catch (ChordException e) {
      throw new AssertionError("What was accepted cannot be used", e);
    }
  }
}
