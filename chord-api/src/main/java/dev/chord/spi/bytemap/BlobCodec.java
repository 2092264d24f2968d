package dev.chord.spi.bytemap;

import dev.chord.api.CorruptDataException;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The bytes of leaves and indexes, and the framing that heads share with them. */
final class BlobCodec {
  static final byte FORMAT = 1;
  static final byte LEAF = 0;
  static final byte INDEX = 1;
  static final int CHECKSUM = 4;

  /**
   * A leaf's first part ends so far into a large entry, so that an outline need not fetch its data.
   */
  private static final int OUTLINE_BYTES = 256;

  private static final int LARGE_ENTRY = 4096;

  private BlobCodec() {}

  static int framedSize(Entry entry) {
    return Math.addExact(Integer.BYTES, entry.bytes().length);
  }

  /** Ends a buffer that has just room for it with the checksum, and returns its array. */
  @SuppressWarnings("ByteBufferBackingArray") // Callers allocate the buffer.
  static byte[] withChecksum(ByteBuffer out) {
    return out.putInt(checksum(out.array())).array();
  }

  /** Checks what {@link #withChecksum} made, and returns what lies between format and checksum. */
  static ByteBuffer verified(String id, byte[] bytes, int leastBytes, String what) {
    if (bytes.length > 0) {
      checkFormat(id, bytes[0]);
    }
    int end = bytes.length - CHECKSUM;
    if (end < leastBytes) {
      throw new CorruptDataException(id, what + " is cut short");
    }
    if (ByteBuffer.wrap(bytes).getInt(end) != checksum(bytes)) {
      throw new CorruptDataException(id, what + " fails its checksum");
    }
    return ByteBuffer.wrap(bytes, 1, end - 1);
  }

  private static void checkFormat(String id, byte format) {
    if (format != FORMAT) {
      throw new CorruptDataException(
          id, "it has format " + (format & 0xff) + ", and this release reads format " + FORMAT);
    }
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - CHECKSUM);
    return (int) crc.getValue();
  }

  static byte[] index(List<Ref> refs) {
    ByteBuffer out = ByteBuffer.allocate(2 + refs.size() * Ref.BYTES + CHECKSUM).put(FORMAT);
    Ref.writeAll(refs, out);
    return withChecksum(out);
  }

  static List<Ref> parseIndex(String id, Ref ref, byte[] bytes) {
    ByteBuffer in = verified(id, bytes, 2, "an index of its blobs");
    List<Ref> refs = Ref.readAll(id, in);
    if (in.hasRemaining()
        || refs.isEmpty()
        || !refs.get(refs.size() - 1).last().equals(ref.last())) {
      throw new CorruptDataException(id, "an index of its blobs is not the one expected");
    }
    return refs;
  }

  /** Returns the parts of a leaf that holds the already framed entries, and then one more. */
  static List<byte[]> leaf(ByteBuffer framed, Entry added, int partBytes) {
    ByteBuffer start = ByteBuffer.allocate(1 + framed.remaining() + Integer.BYTES);
    start.put(FORMAT).put(framed).putInt(added.bytes().length).flip();
    BufferChain in = new BufferChain(List.of(start, ByteBuffer.wrap(added.bytes())));
    List<byte[]> parts = new ArrayList<>();
    if (Math.min(added.size(), partBytes) > LARGE_ENTRY) {
      parts.add(in.take(start.remaining() + OUTLINE_BYTES));
    }
    while (in.remaining > 0) {
      parts.add(in.take((int) Math.min(in.remaining, partBytes)));
    }
    return parts;
  }

  static void parseLeaf(String id, Ref ref, List<byte[]> parts, List<Entry> into) {
    BufferChain in = new BufferChain(parts.stream().map(ByteBuffer::wrap).toList());
    if (in.remaining < 2) {
      throw new CorruptDataException(id, "a blob is cut short");
    }
    checkFormat(id, in.take(1)[0]);
    parseEntries(id, in, into);
    if (!into.get(into.size() - 1).mark().equals(ref.last())) {
      throw new CorruptDataException(id, "a blob does not end with the entry expected");
    }
  }

  /**
   * Returns the start of the first of some framed entries, or of the one with a mark; null if they
   * are cut off before so many of its bytes.
   */
  static @Nullable ByteBuffer startOf(ByteBuffer framed, @Nullable Mark mark, int length) {
    while (framed.remaining() >= Integer.BYTES + 1 + 2 * Long.BYTES) {
      int size = framed.getInt();
      int at = framed.position();
      if (size <= 0) {
        return null;
      } else if (mark == null
          || mark.equals(new Mark(framed.getLong(at + 1), framed.getLong(at + 9)))) {
        byte[] start = new byte[Math.min(size, length)];
        if (start.length > framed.remaining()) {
          return null;
        }
        framed.get(start);
        return ByteBuffer.wrap(start);
      }
      framed.position(at + Math.min(size, framed.remaining()));
    }
    return null;
  }

  static List<Entry> parseInline(Head head) {
    List<Entry> entries = new ArrayList<>();
    parseEntries(head.id(), new BufferChain(List.of(head.inline())), entries);
    return entries;
  }

  private static void parseEntries(String id, BufferChain in, List<Entry> into) {
    while (in.remaining > 0) {
      int length =
          in.remaining < Integer.BYTES ? -1 : ByteBuffer.wrap(in.take(Integer.BYTES)).getInt();
      if (length < 0 || length > in.remaining) {
        throw new CorruptDataException(id, "an entry is cut short");
      }
      into.add(Entry.parse(id, in.take(length)));
    }
  }

  /** Reads several buffers as one, which spares a large entry one copy. */
  private static final class BufferChain {
    private final List<ByteBuffer> buffers;
    private int current;
    private long remaining;

    BufferChain(List<ByteBuffer> buffers) {
      this.buffers = buffers;
      for (ByteBuffer buffer : buffers) {
        remaining += buffer.remaining();
      }
    }

    byte[] take(int length) {
      byte[] taken = new byte[length];
      int filled = 0;
      while (filled < length) {
        ByteBuffer buffer = buffers.get(current);
        int count = Math.min(length - filled, buffer.remaining());
        buffer.get(taken, filled, count);
        filled += count;
        if (!buffer.hasRemaining()) {
          current++;
        }
      }
      remaining -= length;
      return taken;
    }
  }
}
