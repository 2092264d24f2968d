package dev.chord.store.hazelcast;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The heads that stand in for deleted contexts. A merge adds only the keys that are absent, so a
 * marker keeps the other side's copy out. Having that side discard its data would also lose the
 * contexts of which it holds the only copy.
 *
 * <p>A marker is a reservation of format 1, which every release reads as no context, with the time
 * of the deletion in place of the sequence.
 */
final class DeletionMarkers {
  private static final int BYTES = 31;
  private static final int TIME_AT = 10;
  private static final byte FORMAT = 1;

  /** No log; and swapped in for absence, so that no writer names blobs after it. */
  private static final byte FLAGS = 2;

  private static final SecureRandom NONCES = new SecureRandom();

  private DeletionMarkers() {}

  static byte[] at(long millis) {
    byte[] bytes = new byte[BYTES];
    ByteBuffer out = ByteBuffer.wrap(bytes);
    out.put(FORMAT).put(FLAGS).putLong(NONCES.nextLong()).putLong(millis).putLong(0).put((byte) 0);
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, out.position());
    out.putInt((int) checksum.getValue());
    return bytes;
  }

  /** Returns when a marker was made, or 0 for any other head. */
  static long timeOf(byte @Nullable [] head) {
    return head != null && head.length == BYTES && head[0] == FORMAT && head[1] == FLAGS
        ? ByteBuffer.wrap(head).getLong(TIME_AT)
        : 0;
  }
}
