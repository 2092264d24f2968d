package dev.chord.store.chronicle;

import static java.lang.System.Logger.Level.DEBUG;
import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.chord.api.StoreException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import net.openhft.chronicle.hash.ChronicleHashCorruption;

/**
 * Creates, recovers or resizes a file, under its lock. The work is done in a draft that then takes
 * the file's place, so a kill or a failure changes nothing. That matters most for recovery, in
 * which Chronicle takes each entry out of its table before it puts it back.
 */
final class Rebuild {
  private static final System.Logger LOG = System.getLogger(ChronicleStore.class.getName());

  /** How Chronicle's reports begin when it drops an entry for a fault that no kill causes. */
  private static final List<String> LOSSES =
      List.of("Entry pos", "Exception while", "Wrong key", "Wrong value", "HashLookup", "Expected");

  private final Path path;
  private final Path draft;

  private interface Work {
    Trailer fillDraft() throws IOException;
  }

  Rebuild(Path path) throws IOException {
    this.path = path;
    draft = path.resolveSibling(path.getFileName() + ".chord-draft");
    Files.deleteIfExists(draft);
  }

  static Records openClean(Path file, Trailer trailer) throws IOException {
    return new Records(
        Records.layout(trailer.size()).createPersistedTo(file.toFile()), trailer.used());
  }

  void create(long size) throws IOException {
    replace(
        "create",
        size / 2 * 3,
        () -> {
          newDraft(size).close();
          return new Trailer(true, size, 0);
        });
  }

  void resize(long size, BiConsumer<Records, Records> copy) throws IOException {
    Trailer old = Trailer.read(path);
    if (old.used() > size && size < old.size()) {
      throw new StoreException(
          "Cannot shrink "
              + path
              + " to a 'size' of "
              + size
              + ": it holds "
              + old.used()
              + " bytes");
    }
    LOG.log(INFO, "Resizing {0} from {1} to {2} bytes", path, old.size(), size);
    replace(
        "resize",
        size / 2 * 3,
        () -> {
          try (Records source = openClean(path, old);
              Records target = newDraft(size);
              RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            // Even a reader takes locks in the file, which after a kill only a recovery frees.
            new Trailer(false, old.size(), 0).write(file);
            try {
              copy.accept(source, target);
            } finally {
              file.getFD().sync();
              old.write(file);
            }
            return new Trailer(true, size, target.used());
          }
        });
  }

  void recover() throws IOException {
    long size = Trailer.read(path).size();
    LOG.log(INFO, "Recovering {0}, which was not closed", path);
    AtomicLong dropped = new AtomicLong();
    // The reports are not passed on, as they can hold context data.
    ChronicleHashCorruption.Listener listener =
        report -> {
          if (LOSSES.stream().anyMatch(report.message()::startsWith)) {
            dropped.incrementAndGet();
          }
        };
    replace(
        "recover",
        Files.size(path),
        () -> {
          try (OutputStream copy = Files.newOutputStream(draft)) {
            Files.copy(path, copy);
          }
          try (Records records =
              new Records(
                  Records.layout(size).recoverPersistedTo(draft.toFile(), false, listener), 0)) {
            new HeadSlots(records).repair();
            records.recount();
            return new Trailer(true, size, records.used());
          }
        });
    if (dropped.get() > 0) {
      LOG.log(
          WARNING,
          "{0} had {1} unreadable records, as after a power failure. Contexts may be missing",
          path,
          dropped.get());
    }
  }

  private Records newDraft(long size) throws IOException {
    Records records = new Records(Records.layout(size).createPersistedTo(draft.toFile()), 0);
    try (RandomAccessFile file = new RandomAccessFile(draft.toFile(), "rw")) {
      Trailer.addTo(file);
      return records;
    } catch (IOException e) {
      records.close();
      throw e;
    }
  }

  private void replace(String action, long bytesNeeded, Work work) throws IOException {
    try {
      Files.createFile(draft);
      long free = Files.getFileStore(draft).getUsableSpace();
      if (free < bytesNeeded) {
        throw new StoreException(
            "Cannot "
                + action
                + " "
                + path
                + ": that takes "
                + (bytesNeeded >> 20)
                + " MB of disk beside it, and "
                + (free >> 20)
                + " MB are free");
      }
      copyPermissions();
      Trailer trailer = work.fillDraft();
      try (RandomAccessFile file = new RandomAccessFile(draft.toFile(), "rw")) {
        trailer.write(file);
      }
      Files.move(draft, path, ATOMIC_MOVE);
      forceFolder();
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private void copyPermissions() throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(path, PosixFileAttributeView.class);
    if (view != null && Files.exists(path)) {
      Files.setPosixFilePermissions(draft, view.readAttributes().permissions());
    }
  }

  private void forceFolder() {
    try (FileChannel folder = FileChannel.open(path.resolveSibling("."))) {
      folder.force(true);
    } catch (IOException e) {
      LOG.log(DEBUG, "This system cannot force a folder to disk", e);
    }
  }
}
