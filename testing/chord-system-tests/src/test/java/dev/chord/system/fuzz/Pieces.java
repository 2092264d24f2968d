package dev.chord.system.fuzz;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Several byte arrays as one input: each follows its length in two bytes. */
final class Pieces {
  private Pieces() {}

  static byte[] join(List<byte[]> pieces) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (byte[] piece : pieces) {
      out.write(piece.length >> 8);
      out.write(piece.length);
      out.writeBytes(piece);
    }
    return out.toByteArray();
  }

  static List<byte[]> split(byte[] input) {
    List<byte[]> pieces = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(input); in.remaining() >= 2; ) {
      int length = in.getChar();
      byte[] piece = new byte[Math.min(length, in.remaining())];
      in.get(piece);
      pieces.add(piece);
    }
    return pieces;
  }
}
