package dev.chord.store.chronicle;

import static java.lang.System.Logger.Level.DEBUG;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Objects;
import net.openhft.chronicle.hash.ChronicleHashCorruption;
import org.jspecify.annotations.Nullable;

/**
 * A store's file in the making, beside the path that it is to take once it is whole. So a kill or a
 * failure on the way changes nothing. The caller holds that path's lock.
 */
final class DraftFile implements Closeable {
  static final String SUFFIX = ".chord-draft";

  private static final System.Logger LOG = System.getLogger(ChronicleStore.class.getName());

  private final Path target;
  private final Path path;
  private final String action;
  private final long size;
  private @Nullable Records records;

  /**
   * Names the draft. One of the start methods creates it.
   *
   * @param action a verb for error messages
   * @param size the store's room for records
   */
  DraftFile(Path target, String action, long size) {
    this.target = target;
    this.action = action;
    this.size = size;
    path = pathFor(target);
  }

  static Path pathFor(Path target) {
    return target.resolveSibling(target.getFileName() + SUFFIX);
  }

  /** Makes it an empty store, with the permissions of {@code model} if there is such a file. */
  Records startEmpty(Path model) throws IOException {
    create(size / 2 * 3, model);
    Records empty = new Records(Records.layout(size).createPersistedTo(path.toFile()), 0);
    records = empty;
    try (RandomAccessFile file = open()) {
      Trailer.addTo(file);
      DiskSpace.secure(file, target);
    }
    return empty;
  }

  /** Makes it a copy of the target, after Chronicle's recovery. */
  Records startRecovered(ChronicleHashCorruption.Listener listener) throws IOException {
    create(Files.size(target), target);
    try (OutputStream copy = Files.newOutputStream(path)) {
      Files.copy(target, copy);
    }
    try (RandomAccessFile file = open()) {
      DiskSpace.secure(file, target);
    }
    records =
        new Records(Records.layout(size).recoverPersistedTo(path.toFile(), false, listener), 0);
    return records;
  }

  private void create(long bytes, Path model) throws IOException {
    Files.deleteIfExists(path);
    DiskSpace.require(bytes, action, target);
    Files.createFile(path);
    PosixFileAttributeView view = Files.getFileAttributeView(model, PosixFileAttributeView.class);
    if (view != null && Files.exists(model)) {
      Files.setPosixFilePermissions(path, view.readAttributes().permissions());
    }
  }

  private RandomAccessFile open() throws IOException {
    return new RandomAccessFile(path.toFile(), "rw");
  }

  /** Closes the records, and leaves the draft on disk as a store that needs no recovery. */
  void finish() throws IOException {
    try (Records finished = Objects.requireNonNull(records);
        RandomAccessFile file = open()) {
      records = null;
      finished.writeBack();
      new Trailer(true, size, finished.used()).write(file);
    }
  }

  /** Lets the finished draft take the target's place. */
  void moveIntoPlace() throws IOException {
    Files.move(path, target, ATOMIC_MOVE);
    try (FileChannel folder = FileChannel.open(target.resolveSibling("."))) {
      folder.force(true);
    } catch (IOException e) {
      LOG.log(DEBUG, "This system cannot force a folder to disk", e);
    }
  }

  /** Deletes the draft, unless it was moved into place. */
  @Override
  public void close() throws IOException {
    if (records != null) {
      records.close();
    }
    Files.deleteIfExists(path);
  }
}
