package dev.chord.spi.bytemap;

import dev.chord.api.CorruptDataException;
import dev.chord.spi.Entry;
import dev.chord.spi.Mark;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is stored under a context's own key: refs to the older part of its log, then the newest
 * entries themselves. A <em>reservation</em> is a head with no log. Immutable.
 *
 * @param mark the newest entry's, or null if there is no log
 * @param followsAbsence whether the key had no value before, so a resent call may restore this head
 */
@SuppressWarnings("ArrayRecordComponent") // Heads are compared by hasBytes.
record Head(
    String id,
    byte @Nullable [] bytes,
    @Nullable Mark mark,
    List<Ref> refs,
    long nonce,
    boolean followsAbsence) {
  static final int MAX_BYTES = 2048;
  static final int MAX_REFS = 16;
  static final int MAX_INLINE_BYTES = 1024;

  private static final int HAS_LOG = 1;
  private static final int WAS_ABSENT = 2;
  private static final int REFS_AT = 26;
  private static final Mark NO_MARK = new Mark(0, 0);

  /** Stands for a key with no value. */
  static Head absent(String id) {
    return new Head(id, null, null, List.of(), 0, false);
  }

  static Head parse(String id, byte @Nullable [] bytes) {
    if (bytes == null) {
      return absent(id);
    }
    ByteBuffer in = BlobCodec.verified(id, bytes, REFS_AT + 1, "its head");
    int flags = in.get();
    long nonce = in.getLong();
    Mark mark = new Mark(in.getLong(), in.getLong());
    List<Ref> refs = Ref.readAll(id, in);
    boolean hasLog = (flags & HAS_LOG) != 0;
    if ((flags & ~(HAS_LOG | WAS_ABSENT)) != 0
        || hasLog == (refs.isEmpty() && !in.hasRemaining())) {
      throw new CorruptDataException(id, "its head is malformed");
    }
    return new Head(id, bytes, hasLog ? mark : null, refs, nonce, (flags & WAS_ABSENT) != 0);
  }

  boolean isAbsent() {
    return bytes == null;
  }

  boolean isReservation() {
    return bytes != null && mark == null;
  }

  /** Returns the prefix of the blob names of any commit that replaces this head. */
  int basis() {
    return (int) nonce;
  }

  boolean hasBytes(byte @Nullable [] other) {
    return Arrays.equals(bytes, other);
  }

  /** Returns the entries in the head itself, each after its length. */
  ByteBuffer inline() {
    if (bytes == null) {
      return ByteBuffer.allocate(0);
    }
    int from = REFS_AT + 1 + refs.size() * Ref.BYTES;
    return ByteBuffer.wrap(bytes, from, bytes.length - BlobCodec.CHECKSUM - from);
  }

  /** Returns a successor with the same log: a reservation, if there is none. */
  Head renewed(long newNonce) {
    return successor(newNonce, mark, refs, inline(), null);
  }

  /** Returns a head to swap in for this one, with the given refs and then the given entries. */
  Head successor(
      long newNonce,
      @Nullable Mark newMark,
      List<Ref> newRefs,
      ByteBuffer kept,
      @Nullable Entry added) {
    int entries = kept.remaining() + (added == null ? 0 : BlobCodec.framedSize(added));
    ByteBuffer out =
        ByteBuffer.allocate(
            REFS_AT + 1 + newRefs.size() * Ref.BYTES + entries + BlobCodec.CHECKSUM);
    Mark stored = newMark == null ? NO_MARK : newMark;
    out.put(BlobCodec.FORMAT)
        .put((byte) ((newMark == null ? 0 : HAS_LOG) | (isAbsent() ? WAS_ABSENT : 0)));
    out.putLong(newNonce).putLong(stored.sequence()).putLong(stored.tag());
    Ref.writeAll(newRefs, out);
    out.put(kept);
    if (added != null) {
      out.putInt(added.bytes().length).put(added.bytes());
    }
    return new Head(id, BlobCodec.withChecksum(out), newMark, newRefs, newNonce, isAbsent());
  }

  Swap swapFor(Head next) {
    return new Swap(Key.head(id), bytes, next.bytes);
  }
}
