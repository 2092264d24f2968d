package dev.chord.store.chronicle;

import static java.lang.System.Logger.Level.WARNING;

import dev.chord.api.StoreException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A map's file while this process, and no other, has it open. */
final class MapFile {
  private static final System.Logger LOG = System.getLogger(ChronicleStore.class.getName());
  private static final int MAX_LINKS = 40;

  /**
   * How long one look at the file is trusted, since looking costs about as much as a small write.
   * The locks keep every store from replacing the file, so this only concerns tools like {@code
   * mv}, and to those a write in this time is like one just before: it goes with the old file.
   */
  private static final long TRUST_NANOS = 250_000;

  private final Path path;
  private final LockedFile lock;
  private final Records records;
  private final long size;
  private volatile Mapping mapping;
  private volatile long lookedAt = System.nanoTime() - TRUST_NANOS;

  /** The file that is mapped, and how it can be told from another one under its name. */
  private record Mapping(
      Records records, LockedFile data, @Nullable Object fileKey, long length, Trailer trailer) {}

  private MapFile(Path path, LockedFile lock) throws IOException {
    this.path = path;
    this.lock = lock;
    size = Trailer.read(path).size();
    mapping = map();
    records = mapping.records;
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

  /** Locks a path that holds a store that nobody uses, or nothing. */
  static LockedFile lock(Path path) throws IOException {
    if (hasContent(path)) {
      // Someone else's file does not even get a lock file beside it.
      Trailer.read(path);
    }
    LockedFile lock = LockedFile.beside(path);
    try {
      if (hasContent(path)) {
        LockedFile.of(path).close();
      }
      Files.deleteIfExists(DraftFile.pathFor(path));
      return lock;
    } catch (IOException | RuntimeException | Error e) {
      lock.close();
      throw e;
    }
  }

  /** Opens a file, after creating, recovering or resizing it as needed. */
  static MapFile open(Path path, OptionalLong wanted) throws IOException {
    LockedFile lock = lock(path);
    try {
      FileRebuilder rebuilder = new FileRebuilder(path);
      if (!hasContent(path)) {
        rebuilder.create(wanted.orElse(Settings.DEFAULT_SIZE));
      }
      if (!Trailer.read(path).clean()) {
        rebuilder.recover();
      }
      if (wanted.isPresent() && wanted.getAsLong() != Trailer.read(path).size()) {
        rebuilder.resize(wanted.getAsLong(), Records::copyTo);
      }
      return new MapFile(path, lock);
    } catch (IOException | RuntimeException | Error e) {
      lock.close();
      throw e;
    }
  }

  private static boolean hasContent(Path path) throws IOException {
    return Files.exists(path) && Files.size(path) > 0;
  }

  private Mapping map() throws IOException {
    LockedFile data = LockedFile.of(path);
    Records opened = null;
    try {
      Object fileKey = attributes().fileKey();
      DiskSpace.secure(data.file, path);
      opened = Records.open(path, Trailer.read(data.file, path));
      Trailer trailer = Trailer.whileOpen(path, size);
      trailer.write(data.file);
      return new Mapping(opened, data, fileKey, data.file.length(), trailer);
    } catch (IOException | RuntimeException | Error e) {
      if (opened != null) {
        opened.close();
      }
      data.close();
      throw e;
    }
  }

  private void unmap() throws IOException {
    try (LockedFile data = mapping.data;
        records) {
      if (isInPlace()) {
        // The records must be on disk before the trailer can say so.
        force();
        new Trailer(true, size, records.used()).write(data.file);
      } else {
        LOG.log(WARNING, "{0} was replaced, moved or deleted while it was open", path);
      }
    }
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

  /** Like {@link #checkInPlace}, but cheap enough for each write. */
  void checkRecentlyInPlace() {
    long now = System.nanoTime();
    if (now - lookedAt >= TRUST_NANOS) {
      checkInPlace();
      lookedAt = now;
    }
  }

  /** Throws unless the path still names the mapped file, and nothing was copied over that. */
  void checkInPlace() {
    try {
      if (!isInPlace()) {
        throw new StoreException(
            "The file "
                + path
                + " was replaced, moved or deleted while it was open, so writes to it would be"
                + " lost. Close the store and open it again");
      }
    } catch (IOException e) {
      throw new StoreException("Cannot check that " + path + " is still in place: " + e, e);
    }
  }

  private synchronized boolean isInPlace() throws IOException {
    Mapping mapped = mapping;
    try {
      BasicFileAttributes found = attributes();
      return Objects.equals(found.fileKey(), mapped.fileKey)
          && found.size() == mapped.length
          && mapped.trailer.isAtEndOf(mapped.data.file, mapped.length);
    } catch (NoSuchFileException e) {
      return false;
    }
  }

  private BasicFileAttributes attributes() throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class);
  }

  void force() throws IOException {
    records.writeBack();
    mapping.data.file.getFD().sync();
  }

  /**
   * Goes on in a finished draft with the same records. Nothing may use the records meanwhile, and
   * if this throws they may be closed.
   */
  synchronized void switchTo(DraftFile draft) throws IOException {
    checkInPlace();
    // Windows cannot replace a file that is mapped.
    unmap();
    try {
      draft.moveIntoPlace();
    } finally {
      mapping = map();
      records.exchangeMaps(mapping.records);
    }
  }

  void close() {
    try (lock) {
      if (records.isOpen()) {
        unmap();
      }
    } catch (IOException e) {
      throw new StoreException("Cannot close " + path + "; the next opening recovers it: " + e, e);
    }
  }
}
