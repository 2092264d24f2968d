package dev.chord.spi.bytemap;

import dev.chord.api.CorruptDataException;
import dev.chord.spi.Mark;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Points to a blob: a leaf, which holds entries, or an index, which holds older refs.
 *
 * @param basis the {@link Head#basis} of the head that the blob's commit swapped out
 * @param nonce random, so that no name is used twice
 * @param parts how many values the blob is split into
 * @param last the newest entry in or under the blob
 */
record Ref(boolean index, int basis, long nonce, int parts, Mark last) {
  static final int BYTES = 33;

  private static final HexFormat HEX = HexFormat.of();
  private static final Pattern PART_NAME = Pattern.compile("[0-9a-f]{24}\\.[0-9]{1,10}");
  private static final int NAME_LENGTH = 24;

  /** More than the largest array has in the smallest parts. It bounds the work of freeing. */
  private static final int MAX_PARTS = 1 << 21;

  /** Reads a count and that many refs, of which only the first may be an index. */
  static List<Ref> readAll(String id, ByteBuffer in) {
    int count = in.get() & 0xff;
    if (count * BYTES > in.remaining()) {
      throw new CorruptDataException(id, "a list of blobs is cut short");
    }
    List<Ref> refs = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      byte kind = in.get();
      int basis = in.getInt();
      long nonce = in.getLong();
      int parts = in.getInt();
      boolean index = kind == BlobCodec.INDEX && i == 0 && parts == 1;
      if (!index && (kind != BlobCodec.LEAF || parts < 1 || parts > MAX_PARTS)) {
        throw new CorruptDataException(id, "a pointer to a blob is malformed");
      }
      refs.add(new Ref(index, basis, nonce, parts, new Mark(in.getLong(), in.getLong())));
    }
    return refs;
  }

  static void writeAll(List<Ref> refs, ByteBuffer out) {
    out.put((byte) refs.size());
    for (Ref ref : refs) {
      out.put(ref.index ? BlobCodec.INDEX : BlobCodec.LEAF).putInt(ref.basis).putLong(ref.nonce);
      out.putInt(ref.parts).putLong(ref.last.sequence()).putLong(ref.last.tag());
    }
  }

  String name() {
    return HEX.toHexDigits(basis) + HEX.toHexDigits(nonce);
  }

  Key key(String id, int part) {
    return new Key(id, name() + '.' + part);
  }

  /** Returns whether {@link #key} could have made this key. */
  static boolean isPart(Key key) {
    return PART_NAME.matcher(key.name()).matches();
  }

  static String nameOf(Key part) {
    return part.name().substring(0, NAME_LENGTH);
  }

  static int basisOf(Key part) {
    return HexFormat.fromHexDigits(part.name(), 0, 8);
  }
}
