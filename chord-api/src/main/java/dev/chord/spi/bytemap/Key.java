package dev.chord.spi.bytemap;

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

  /** Returns whether this is the key of a head. */
  public boolean isHead() {
    return name.isEmpty();
  }
}
