package dev.chord.store.chronicle;

import static java.lang.System.Logger.Level.WARNING;

import java.io.FileDescriptor;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.OptionalLong;
import jnr.ffi.LastError;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Platform;
import jnr.ffi.types.off_t;
import jnr.ffi.types.size_t;
import jnr.ffi.types.uintptr_t;
import org.jspecify.annotations.Nullable;

/**
 * What the store needs of the operating system and Java does not offer, called through the library
 * that Chronicle itself uses for that. If it cannot be loaded, a warning says what is lost.
 */
final class SystemCalls {
  private static final System.Logger LOG = System.getLogger(ChronicleStore.class.getName());
  private static final Platform.OS SYSTEM = Platform.getNativePlatform().getOS();
  private static final boolean LINUX = SYSTEM == Platform.OS.LINUX;
  private static final boolean WINDOWS = SYSTEM == Platform.OS.WINDOWS;
  private static final String WEAK_LOCKS =
      "If this application reads or copies the store's files, a second process is not kept out";
  private static final @Nullable Library LIBRARY = load();

  private static final int STRUCT_BYTES = 256;
  private static final int F_OFD_SETLK = 37;
  private static final int AT_EMPTY_PATH = 0x1000;
  private static final int STATX_BLOCKS = 0x400;
  private static final int STATX_BLOCKS_OFFSET = 48;
  private static final int EAGAIN = LINUX ? 11 : 35;
  private static final int ENOSPC = 28;
  private static final int LOCK_NB = 4;
  private static final int MS_SYNC =
      switch (SYSTEM) {
        case LINUX, SOLARIS -> 4;
        case DARWIN -> 0x10;
        default -> 0;
      };

  /**
   * A function that the system lacks fails when it is called. Public for the code that jnr
   * generates.
   */
  public interface Library {
    int fcntl(int fd, int command, byte[] lock);

    int flock(int fd, int operation);

    int statx(int fd, String path, int flags, int mask, byte[] result);

    int fallocate(int fd, int mode, @off_t long offset, @off_t long length);

    int msync(@uintptr_t long address, @size_t long length, int flags);

    int FlushViewOfFile(@uintptr_t long address, @size_t long length);
  }

  /** A kind of lock, with its numbers for fcntl on Linux and for flock elsewhere. */
  enum Lock {
    SHARED(0, 1),
    EXCLUSIVE(1, 2),
    NONE(2, 8);

    private final short fcntl;
    private final int flock;

    Lock(int fcntl, int flock) {
      this.fcntl = (short) fcntl;
      this.flock = flock;
    }
  }

  enum Result {
    DONE,
    REFUSED,
    UNSUPPORTED
  }

  private SystemCalls() {}

  private static @Nullable Library load() {
    try {
      String name = WINDOWS ? "kernel32" : Platform.getNativePlatform().getStandardCLibraryName();
      return LibraryLoader.create(Library.class).failImmediately().load(name);
    } catch (RuntimeException | LinkageError e) {
      LOG.log(
          WARNING,
          "The Chronicle store cannot call the operating system directly, so flush is certain only"
              + " on Linux. "
              + WEAK_LOCKS,
          e);
      return null;
    }
  }

  /**
   * Sets a lock on a whole file, which unlike Java's outlasts the closing of other descriptors of
   * that file. It conflicts with Java's locks. Windows needs none: there Java's own are like this.
   */
  static Result lock(RandomAccessFile file, Lock lock) throws IOException {
    if (LIBRARY == null || WINDOWS) {
      return Result.UNSUPPORTED;
    }
    // A struct flock begins with the type, and zeros in the rest mean the whole file.
    byte[] request = new byte[STRUCT_BYTES];
    view(request).putShort(lock.fcntl);
    int returned =
        LINUX
            ? LIBRARY.fcntl(fd(file), F_OFD_SETLK, request)
            : LIBRARY.flock(fd(file), lock.flock | LOCK_NB);
    Result result = resultOf(returned, EAGAIN);
    if (result == Result.UNSUPPORTED && lock == Lock.EXCLUSIVE) {
      LOG.log(WARNING, "The Chronicle store's file system has only weak locks. " + WEAK_LOCKS);
    }
    return result;
  }

  /** Gives each hole in a file its place on the disk. A full disk refuses. */
  static Result allocate(RandomAccessFile file) throws IOException {
    return LIBRARY == null || !LINUX
        ? Result.UNSUPPORTED
        : resultOf(LIBRARY.fallocate(fd(file), 0, 0, file.length()), ENOSPC);
  }

  /** Returns how much disk a file takes, or nothing if the system does not tell. */
  static OptionalLong allocatedBytes(RandomAccessFile file) throws IOException {
    byte[] status = new byte[STRUCT_BYTES];
    try {
      return LIBRARY != null
              && LINUX
              && LIBRARY.statx(fd(file), "", AT_EMPTY_PATH, STATX_BLOCKS, status) == 0
          ? OptionalLong.of(view(status).getLong(STATX_BLOCKS_OFFSET) * 512)
          : OptionalLong.empty();
    } catch (UnsatisfiedLinkError oldCLibrary) {
      return OptionalLong.empty();
    }
  }

  /** Writes changed pages of a mapping to its file. Only on Linux does an fsync promise that. */
  static void writeBack(long address, long length) throws IOException {
    if (LIBRARY == null) {
      return;
    }
    // Windows fails for a moment if it is writing one of the pages itself.
    for (int tries = WINDOWS ? 3 : 1; tries > 0; tries--) {
      if (WINDOWS
          ? LIBRARY.FlushViewOfFile(address, length) != 0
          : LIBRARY.msync(address, length, MS_SYNC) == 0) {
        return;
      }
    }
    throw new IOException("Writing the mapped pages failed with system error " + lastError());
  }

  private static Result resultOf(int returned, int refusal) {
    if (returned == 0) {
      return Result.DONE;
    }
    return lastError() == refusal ? Result.REFUSED : Result.UNSUPPORTED;
  }

  private static int lastError() {
    return LastError.getLastError(jnr.ffi.Runtime.getSystemRuntime());
  }

  private static ByteBuffer view(byte[] struct) {
    return ByteBuffer.wrap(struct).order(ByteOrder.nativeOrder());
  }

  /** The JVM options that Chronicle needs export this package. */
  private static int fd(RandomAccessFile file) throws IOException {
    try {
      return (int)
          Class.forName("sun.nio.ch.IOUtil")
              .getMethod("fdVal", FileDescriptor.class)
              .invoke(null, file.getFD());
    } catch (ReflectiveOperationException e) {
      throw new IOException("This JVM does not tell the number of a file descriptor", e);
    }
  }
}
