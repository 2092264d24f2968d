package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import dev.chord.store.chronicle.SystemCalls.Result;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalLong;

/**
 * Makes sure of disk space before a file is mapped. A write to a mapped page that the disk has no
 * room for is lost, and the JVM reports it late, with an {@link InternalError}.
 */
final class DiskSpace {
  private static final int BLOCK = 4096;

  private DiskSpace() {}

  /** Refuses an action on a file unless its disk has this much free. */
  static void require(long bytes, String action, Path path) throws IOException {
    long free = Files.getFileStore(path.resolveSibling(".")).getUsableSpace();
    if (free < bytes) {
      throw new StoreException(
          "Cannot %s %s: that takes %s MB of disk, and %s MB are free"
              .formatted(action, path, (bytes + (1 << 20) - 1) >> 20, free >> 20));
    }
  }

  /**
   * Fills the holes of a sparse file, such as {@code cp} makes. Nothing may write to it meanwhile.
   */
  static void secure(RandomAccessFile file, Path path) throws IOException {
    OptionalLong allocated = SystemCalls.allocatedBytes(file);
    long missing = file.length() - allocated.orElse(0);
    if (allocated.isPresent()) {
      // An allocation that fails can keep what it got, and leave the disk full.
      require(missing, "fill the holes in", path);
    }
    Result result = SystemCalls.allocate(file);
    if (result != Result.DONE && missing > 0) {
      rewriteZeros(file);
    }
  }

  private static void rewriteZeros(RandomAccessFile file) throws IOException {
    byte[] zeros = new byte[BLOCK];
    byte[] bytes = new byte[256 * BLOCK];
    long length = file.length();
    for (long position = 0; position < length; position += bytes.length) {
      int count = (int) Math.min(bytes.length, length - position);
      file.seek(position);
      file.readFully(bytes, 0, count);
      for (int from = 0; from < count; from += BLOCK) {
        int size = Math.min(BLOCK, count - from);
        if (Arrays.equals(bytes, from, from + size, zeros, 0, size)) {
          file.seek(position);
          file.write(bytes, 0, count);
          break;
        }
      }
    }
    file.getFD().sync();
  }
}
