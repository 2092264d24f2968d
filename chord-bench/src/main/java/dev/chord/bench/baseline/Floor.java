package dev.chord.bench.baseline;

import java.nio.ByteBuffer;

/** The least that a back end can do for a write: its bare primitive, on a numbered record. */
public interface Floor {
  int RECORD_BYTES = 100;

  /** Stores the first record. */
  void reset(byte[] first);

  /** Stores the next record, and returns false if it found that the last one was another. */
  boolean write(byte[] last, byte[] next);

  /** Returns the newest record. */
  byte[] read();

  static byte[] record(long number) {
    return ByteBuffer.allocate(RECORD_BYTES).putLong(number).array();
  }

  static long number(byte[] record) {
    return ByteBuffer.wrap(record).getLong();
  }
}
