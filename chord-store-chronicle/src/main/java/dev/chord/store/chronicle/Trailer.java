package dev.chord.store.chronicle;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.chord.api.StoreException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * The last bytes of a file, past all that Chronicle maps. They show that the file is Chord's and
 * whole, before Chronicle gets to touch it.
 *
 * @param clean whether the file was closed, and so needs no recovery
 * @param size the room for records
 * @param used if clean, the space that they take; otherwise the inode of the file that was opened,
 *     or 0
 */
record Trailer(boolean clean, long size, long used) {
  static final int BYTES = 30;

  private static final byte[] MAGIC = "CHORDMAP".getBytes(US_ASCII);
  private static final byte FORMAT = 1;

  /** Chronicle extends a file to whole pages, and no system's are larger than this. */
  private static final long PAGE = 64 * 1024;

  /** Returns the trailer that a file has while it is open. */
  static Trailer whileOpen(Path path, long size) throws IOException {
    return new Trailer(false, size, inode(path));
  }

  /** Returns whether a file that was not closed is a copy of the one that was opened. */
  boolean isOfAnotherFile(Path path) throws IOException {
    return used != 0 && used != inode(path);
  }

  private static long inode(Path path) throws IOException {
    return path.getFileSystem().supportedFileAttributeViews().contains("unix")
        ? (long) Files.getAttribute(path, "unix:ino")
        : 0;
  }

  /** Reads the trailer of a file that is not empty, or refuses the file. */
  static Trailer read(Path path) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      return read(file, path);
    }
  }

  static Trailer read(RandomAccessFile file, Path path) throws IOException {
    long length = file.length();
    byte[] bytes = length > PAGE && length % PAGE == BYTES ? end(file, length) : new byte[BYTES];
    if (!Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
      throw refusal(path, "is not a Chord store, or has been cut short");
    }
    ByteBuffer in = ByteBuffer.wrap(bytes).position(MAGIC.length);
    int format = in.get() & 0xff;
    if (format != FORMAT) {
      throw refusal(path, "has format " + format + ", and this release reads format " + FORMAT);
    }
    Trailer trailer = new Trailer(in.get() == 1, in.getLong(), in.getLong());
    if (in.getInt() != checksum(bytes)
        || trailer.size < Settings.MIN_SIZE
        || trailer.size > Settings.MAX_SIZE) {
      throw refusal(path, "is damaged in its last " + BYTES + " bytes");
    }
    return trailer;
  }

  boolean isAtEndOf(RandomAccessFile file, long length) throws IOException {
    return Arrays.equals(end(file, length), encode());
  }

  private static byte[] end(RandomAccessFile file, long length) throws IOException {
    byte[] bytes = new byte[BYTES];
    file.seek(length - BYTES);
    file.readFully(bytes);
    return bytes;
  }

  private static StoreException refusal(Path path, String problem) {
    return new StoreException("The file " + path + " " + problem + ". It was left as it is");
  }

  /** Makes room for a trailer at the end of a new map. */
  static void addTo(RandomAccessFile file) throws IOException {
    file.setLength((file.length() + PAGE - 1) / PAGE * PAGE + BYTES);
  }

  /** Overwrites the file's trailer with this one, and forces the file to disk. */
  void write(RandomAccessFile file) throws IOException {
    file.seek(file.length() - BYTES);
    file.write(encode());
    file.getFD().sync();
  }

  private byte[] encode() {
    byte[] bytes = new byte[BYTES];
    ByteBuffer out = ByteBuffer.wrap(bytes).put(MAGIC).put(FORMAT);
    out.put((byte) (clean ? 1 : 0)).putLong(size).putLong(used).putInt(checksum(bytes));
    return bytes;
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, BYTES - Integer.BYTES);
    return (int) crc.getValue();
  }
}
