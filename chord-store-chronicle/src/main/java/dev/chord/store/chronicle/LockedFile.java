package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import dev.chord.store.chronicle.SystemCalls.Lock;
import dev.chord.store.chronicle.SystemCalls.Result;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * An open file with a lock that keeps other processes away from a store. Java's lock will not do
 * alone: on POSIX systems it ends when the process closes any descriptor of the file, as an
 * application does that copies its own data folder.
 */
final class LockedFile implements Closeable {
  static final String SUFFIX = ".lock";

  /** Files that other code in this JVM has locked. Closing them would end its locks. */
  private static final List<RandomAccessFile> NEVER_CLOSED = new CopyOnWriteArrayList<>();

  final RandomAccessFile file;

  private LockedFile(RandomAccessFile file) {
    this.file = file;
  }

  /** Locks the empty file beside a store, which stays when the store's own file is replaced. */
  static LockedFile beside(Path store) throws IOException {
    return open(store, store + SUFFIX, Lock.EXCLUSIVE, "another class loader of this process");
  }

  /**
   * Locks the store's own file, in case the one beside it is deleted. Nobody else may hold a lock
   * on it; this one is shared only because Chronicle then takes a shared one too.
   */
  static LockedFile of(Path store) throws IOException {
    return open(store, store.toString(), Lock.SHARED, "this process under another name");
  }

  private static LockedFile open(Path store, String name, Lock lock, String userInThisJvm)
      throws IOException {
    RandomAccessFile file = new RandomAccessFile(name, "rw");
    try {
      if (!tryLock(file, lock)) {
        throw inUse(store, "another process");
      }
      return new LockedFile(file);
    } catch (OverlappingFileLockException e) {
      NEVER_CLOSED.add(file);
      throw inUse(store, userInThisJvm);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private static boolean tryLock(RandomAccessFile file, Lock lock) throws IOException {
    try (FileLock probe = file.getChannel().tryLock()) {
      if (probe == null) {
        return false;
      }
    }
    Result result = SystemCalls.lock(file, lock);
    if (result == Result.UNSUPPORTED) {
      // Java allows one lock for each file, and on the store's own file that is Chronicle's.
      return lock == Lock.SHARED || file.getChannel().tryLock() != null;
    }
    return result == Result.DONE;
  }

  private static StoreException inUse(Path path, String user) {
    return new StoreException(
        "The file "
            + path
            + " is in use by "
            + user
            + ", and was left as it is. A Chronicle store serves one process at a time");
  }

  @Override
  public void close() throws IOException {
    try (file) {
      // A child process that is just being started shares the descriptor, and would keep the lock.
      if (file.getFD().valid()) {
        SystemCalls.lock(file, Lock.NONE);
      }
    }
  }
}
