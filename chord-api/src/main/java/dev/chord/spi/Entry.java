package dev.chord.spi;

import dev.chord.api.CorruptDataException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One immutable record of a log. A store saves {@link #bytes()} and gets the entry back with {@link
 * #parse}. The bytes are a format version (1 byte), the mark's sequence and tag (8 each,
 * big-endian), the engine's payload, and a CRC-32C of all that (4).
 *
 * <p>Arrays are shared, not copied: nobody may change one that an entry took or gave.
 */
public final class Entry {
  private static final byte FORMAT = 1;
  private static final int HEADER = 17;
  private static final int CHECKSUM = 4;

  private final Mark mark;
  private final Object content;
  private final long size;

  private Entry(Mark mark, Object content, long size) {
    this.mark = mark;
    this.content = content;
    this.size = size;
  }

  /** Frames the remaining bytes of {@code payload}, which it consumes. For the engine and tests. */
  public static Entry of(Mark mark, ByteBuffer payload) {
    ByteBuffer framed = ByteBuffer.allocate(HEADER + payload.remaining() + CHECKSUM);
    framed.put(FORMAT).putLong(mark.sequence()).putLong(mark.tag()).put(payload);
    byte[] bytes = framed.array();
    framed.putInt(checksum(bytes));
    return new Entry(mark, bytes, bytes.length);
  }

  /**
   * Wraps the engine's own state, for a store with {@link Capability#KEEPS_OBJECTS}. For the engine
   * only.
   */
  public static Entry holding(Mark mark, Object state, long size) {
    return new Entry(mark, state, size);
  }

  /**
   * Reads back what {@link #bytes()} gave.
   *
   * @param id the context, for the error message
   * @throws CorruptDataException if the bytes are damaged or of an unknown format
   */
  public static Entry parse(String id, byte[] bytes) {
    if (bytes.length > 0 && bytes[0] != FORMAT) {
      throw new CorruptDataException(
          id, "it has format " + (bytes[0] & 0xff) + ", and this release reads format " + FORMAT);
    }
    if (bytes.length < HEADER + CHECKSUM) {
      throw new CorruptDataException(id, "an entry is cut short");
    }
    ByteBuffer framed = ByteBuffer.wrap(bytes);
    if (framed.getInt(bytes.length - CHECKSUM) != checksum(bytes)) {
      throw new CorruptDataException(id, "an entry fails its checksum");
    }
    return new Entry(new Mark(framed.getLong(1), framed.getLong(9)), bytes, bytes.length);
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - CHECKSUM);
    return (int) crc.getValue();
  }

  /** Returns the entry's place in its log. */
  public Mark mark() {
    return mark;
  }

  /** Returns the length of the bytes, or the size of the context and history that are held. */
  public long size() {
    return size;
  }

  /**
   * Returns the stored form.
   *
   * @throws IllegalStateException if the entry was made by {@link #holding}
   */
  public byte[] bytes() {
    if (content instanceof byte[] bytes) {
      return bytes;
    }
    throw new IllegalStateException("A store that declares KEEPS_OBJECTS gets no bytes");
  }

  /** Returns the payload given to {@link #of}. For the engine and tests. */
  public ByteBuffer payload() {
    byte[] bytes = bytes();
    return ByteBuffer.wrap(bytes, HEADER, bytes.length - HEADER - CHECKSUM);
  }

  /**
   * Returns the state given to {@link #holding}, or null if the entry is made of bytes. For the
   * engine only: the state's class is internal.
   */
  public @Nullable Object held() {
    return content instanceof byte[] ? null : content;
  }

  @Override
  public String toString() {
    return "Entry[" + mark + ", " + size + " bytes]";
  }
}
