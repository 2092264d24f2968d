package dev.chord.spi.bytemap;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Names one value of a {@link ByteMap}: a context's head, or a part of one of its blobs.
 *
 * @param id the context: any non-empty, well-formed Unicode text
 * @param name empty for the head; else up to 40 of the characters {@code 0-9}, {@code a-f} and
 *     {@code .}
 */
public record Key(String id, String name) {

  /** Returns the key of a context's head. */
  public static Key head(String id) {
    return new Key(id, "");
  }

  /**
   * Reads back what {@link #bytes()} gave.
   *
   * @throws IllegalArgumentException if the bytes hold no colon
   */
  public static Key parse(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    int colon = text.indexOf(':');
    if (colon < 0) {
      throw new IllegalArgumentException("These bytes are no key: they hold no colon");
    }
    return new Key(text.substring(colon + 1), text.substring(0, colon));
  }

  /**
   * Returns the name, a colon and the id, in UTF-8. In a sorted map, the heads whose ids have a
   * prefix are thus the keys that begin with {@code Key.head(prefix).bytes()}.
   */
  public byte[] bytes() {
    return (name + ':' + id).getBytes(UTF_8);
  }

  /** Returns whether this is the key of a head. */
  public boolean isHead() {
    return name.isEmpty();
  }
}
