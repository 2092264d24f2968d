package dev.chord.tck;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Ids that a key pattern, query, file name, collation or length limit would confuse. */
final class OddIds {
  static final int LONGEST = 16_384;

  static final List<String> ALL =
      Stream.of(
              List.of("a", "A", "ab", "a ", " a", " ", "a b", "1", "01", "1.0", "null"),
              List.of("}", "{", "{}", "}a", "{a}", "{a}b", "a}b{c"),
              List.of("*", "a*", "?", "a?", "[a]", "[", "\\", "a\\", "\\*", "%", "a%", "_", "a_"),
              List.of("'", "\"", "';--", ".", "..", "../a", "/", "a/b", ":", "a:", "a:b", "%61"),
              List.of("\0", "a\0", "a\0b", "\n", "a\r\n", "\t"),
              // The same letter composed and decomposed, and the last char of the basic plane.
              List.of("é", "e" + (char) 0x301, "e", "ß", "ss", "a" + (char) 0xffff),
              List.of("日本語", "日本", "комната", "😀", "😁", "a😀"),
              List.of("x".repeat(1023) + "a", "x".repeat(1023) + "b", "語".repeat(341)))
          .flatMap(List::stream)
          .toList();

  private OddIds() {}

  /** Returns random letters after an x, which no back end can compress to a fraction. */
  static String random(int length) {
    StringBuilder id = new StringBuilder("x");
    new Random(length).ints(length - 1, 'a', 'z' + 1).forEach(id::appendCodePoint);
    return id.toString();
  }
}
