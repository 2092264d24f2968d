package dev.chord.spi.bytemap;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The arguments of one {@link ByteMap#compareAndSet} of a head. The arrays are shared, and {@code
 * equals} compares them by identity.
 *
 * @param key the head
 * @param expected the bytes that it must have, or null if it must be absent
 * @param update the bytes that it gets, or null to remove it
 */
@SuppressWarnings("ArrayRecordComponent")
public record Swap(Key key, byte @Nullable [] expected, byte @Nullable [] update) {

  /** Returns whether this swap only compares, as a transaction does with what it has only read. */
  public boolean isCheck() {
    return Arrays.equals(expected, update);
  }
}
