package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;

/** A map's file while this process, and no other, has it open. */
final class MapFile {
  private static final int MAX_LINKS = 40;

  /** Lock files that another class loader has locked, and would lose if these were closed. */
  private static final List<RandomAccessFile> STRANDED = new CopyOnWriteArrayList<>();

  private final Path path;
  private final RandomAccessFile lock;
  private final RandomAccessFile data;
  private final Records records;
  private final long size;

  private MapFile(
      Path path, RandomAccessFile lock, RandomAccessFile data, Records records, long size) {
    this.path = path;
    this.lock = lock;
    this.data = data;
    this.records = records;
    this.size = size;
  }

  /** Returns the one name that all names of a file lead to, and creates its folder. */
  static Path locate(Path named) throws IOException {
    Path path = named.toAbsolutePath();
    for (int i = 0; i < MAX_LINKS && Files.isSymbolicLink(path) && !Files.exists(path); i++) {
      path = path.resolveSibling(Files.readSymbolicLink(path));
    }
    Path folder = path.getParent();
    if (folder != null && !Files.exists(path) && !Files.isSymbolicLink(path)) {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      return folder.toRealPath().resolve(path.getFileName());
    }
    if (!Files.isRegularFile(path)) {
      throw new StoreException("A Chronicle store is one regular file, which " + path + " is not");
    }
    return path.toRealPath();
  }

  /** Opens a file, after creating, recovering or resizing it as needed. */
  static MapFile open(Path path, OptionalLong wanted) throws IOException {
    if (hasContent(path)) {
      // Someone else's file does not even get a lock file beside it.
      Trailer.read(path);
    }
    RandomAccessFile lock = lock(path);
    try {
      Rebuild rebuild = new Rebuild(path);
      if (hasContent(path)) {
        checkUnmapped(path);
      } else {
        rebuild.create(wanted.orElse(Settings.DEFAULT_SIZE));
      }
      if (!Trailer.read(path).clean()) {
        rebuild.recover();
      }
      if (wanted.isPresent() && wanted.getAsLong() != Trailer.read(path).size()) {
        rebuild.resize(wanted.getAsLong(), Records::copyTo);
      }
      return map(path, lock, Trailer.read(path));
    } catch (IOException | RuntimeException | Error e) {
      lock.close();
      throw e;
    }
  }

  private static MapFile map(Path path, RandomAccessFile lock, Trailer trailer) throws IOException {
    RandomAccessFile data = new RandomAccessFile(path.toFile(), "rw");
    Records records = null;
    try {
      records = Rebuild.openClean(path, trailer);
      new Trailer(false, trailer.size(), 0).write(data);
      return new MapFile(path, lock, data, records, trailer.size());
    } catch (IOException | RuntimeException | Error e) {
      if (records != null) {
        records.close();
      }
      data.close();
      throw e;
    }
  }

  private static boolean hasContent(Path path) throws IOException {
    return Files.exists(path) && Files.size(path) > 0;
  }

  /** Locks a file beside the map, since the map's own file is replaced by each rebuild. */
  private static RandomAccessFile lock(Path path) throws IOException {
    RandomAccessFile lock = new RandomAccessFile(path + ".lock", "rw");
    try {
      if (lock.getChannel().tryLock() == null) {
        throw inUse(path, "another process");
      }
      return lock;
    } catch (OverlappingFileLockException e) {
      STRANDED.add(lock);
      throw inUse(path, "another class loader of this process");
    } catch (IOException | RuntimeException e) {
      lock.close();
      throw e;
    }
  }

  /** Catches a user whose lock file was deleted, by the shared lock that Chronicle holds. */
  private static void checkUnmapped(Path path) throws IOException {
    try (RandomAccessFile data = new RandomAccessFile(path.toFile(), "rw")) {
      if (data.getChannel().tryLock() == null) {
        throw inUse(path, "another process");
      }
    } catch (OverlappingFileLockException e) {
      throw inUse(path, "this process under another name");
    }
  }

  private static StoreException inUse(Path path, String user) {
    return new StoreException(
        "The file "
            + path
            + " is in use by "
            + user
            + ", and was left as it is. A Chronicle store serves one process at a time");
  }

  Path path() {
    return path;
  }

  Records records() {
    return records;
  }

  long size() {
    return size;
  }

  void force() {
    try {
      data.getFD().sync();
    } catch (IOException e) {
      throw new StoreException("Cannot force " + path + " to disk: " + e, e);
    }
  }

  void close() {
    try (lock;
        data) {
      records.close();
      // The records must be on disk before the trailer can say so.
      data.getFD().sync();
      new Trailer(true, size, records.used()).write(data);
    } catch (IOException e) {
      throw new StoreException("Cannot close " + path + "; the next opening recovers it: " + e, e);
    }
  }
}
