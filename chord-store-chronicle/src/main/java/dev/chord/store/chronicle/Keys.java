package dev.chord.store.chronicle;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.chord.spi.bytemap.Key;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The keys of one namespace's records. The first byte of a key is its kind. Immutable. */
final class Keys {
  /** Exists while a context has a head, and unlike the head never moves, so scans find it. */
  static final byte MARKER = 'm';

  static final byte SLOT_0 = '0';
  static final byte SLOT_1 = '1';
  static final byte BLOB = 'b';

  /** Says that a transaction is about to fill a slot. */
  static final byte INTENT = 'i';

  /** Says that a transaction has filled all its slots. */
  static final byte COMMIT = 'c';

  private static final int COMMIT_LENGTH = 1 + Long.BYTES;

  private final String namespace;
  private final byte[] prefix;

  Keys(String namespace) {
    this.namespace = namespace;
    byte[] name = namespace.getBytes(UTF_8);
    prefix =
        ByteBuffer.allocate(2 + name.length)
            .put((byte) 0)
            .put((byte) name.length)
            .put(name)
            .array();
  }

  String namespace() {
    return namespace;
  }

  /** Returns the key of a context's marker or slot. */
  byte[] of(byte kind, String id) {
    return of(kind, id.getBytes(UTF_8));
  }

  private byte[] of(byte kind, byte[] text) {
    byte[] key = Arrays.copyOf(prefix, prefix.length + text.length);
    key[0] = kind;
    System.arraycopy(text, 0, key, prefix.length, text.length);
    return key;
  }

  byte[] blob(Key key) {
    return of(BLOB, key.bytes());
  }

  boolean owns(byte[] key) {
    return key.length > prefix.length
        && Arrays.equals(key, 1, prefix.length, prefix, 1, prefix.length);
  }

  String idOf(byte[] marker) {
    return new String(marker, prefix.length, marker.length - prefix.length, UTF_8);
  }

  Key keyOf(byte[] blob) {
    return Key.parse(Arrays.copyOfRange(blob, prefix.length, blob.length));
  }

  /** Turns the key of a context's marker or slot into that of another of the three. */
  static byte[] as(byte kind, byte[] key) {
    byte[] other = key.clone();
    other[0] = kind;
    return other;
  }

  static byte[] otherSlot(byte[] slot) {
    return as(slot[0] == SLOT_0 ? SLOT_1 : SLOT_0, slot);
  }

  static byte[] commit(long transaction) {
    return ByteBuffer.allocate(COMMIT_LENGTH).put(COMMIT).putLong(transaction).array();
  }

  static byte[] intent(long transaction, byte[] slot) {
    return ByteBuffer.allocate(COMMIT_LENGTH + slot.length)
        .put(INTENT)
        .putLong(transaction)
        .put(slot)
        .array();
  }

  static byte[] commitOf(byte[] intent) {
    return as(COMMIT, Arrays.copyOf(intent, COMMIT_LENGTH));
  }

  static byte[] slotOf(byte[] intent) {
    return Arrays.copyOfRange(intent, COMMIT_LENGTH, intent.length);
  }
}
