package dev.chord.store.chronicle;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import dev.chord.api.StoreException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import net.openhft.chronicle.hash.ChronicleHashCorruption;

/**
 * Creates, recovers or resizes a file that is locked and not yet open. All three work on a {@link
 * DraftFile}. That matters most for recovery, in which Chronicle takes each entry out of its table
 * before it puts it back.
 */
final class FileRebuilder {
  private static final System.Logger LOG = System.getLogger(ChronicleStore.class.getName());

  /** How Chronicle's reports begin when it drops an entry for a fault that no kill causes. */
  private static final List<String> LOSS_REPORTS =
      List.of("Entry pos", "Exception while", "Wrong key", "Wrong value", "HashLookup", "Expected");

  private final Path path;

  FileRebuilder(Path path) {
    this.path = path;
  }

  void create(long size) throws IOException {
    try (DraftFile draft = new DraftFile(path, "create", size)) {
      draft.startEmpty(path);
      draft.finish();
      draft.moveIntoPlace();
    }
  }

  void resize(long size, BiConsumer<Records, Records> copy) throws IOException {
    Trailer old = Trailer.read(path);
    if (old.used() > size && size < old.size()) {
      throw new StoreException(
          "Cannot shrink %s to a 'size' of %s: it holds %s bytes"
              .formatted(path, size, old.used()));
    }
    LOG.log(INFO, "Resizing {0} from {1} to {2} bytes", path, old.size(), size);
    try (DraftFile draft = new DraftFile(path, "resize", size)) {
      try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
        DiskSpace.secure(file, path);
        Records target = draft.startEmpty(path);
        try (Records source = Records.open(path, old)) {
          // Even a reader takes locks in the file, which after a kill only a recovery frees.
          Trailer.whileOpen(path, old.size()).write(file);
          try {
            copy.accept(source, target);
          } finally {
            source.writeBack();
            file.getFD().sync();
            old.write(file);
          }
        }
      }
      draft.finish();
      draft.moveIntoPlace();
    }
  }

  void recover() throws IOException {
    Trailer old = Trailer.read(path);
    LOG.log(INFO, "Recovering {0}, which was not closed", path);
    if (old.isOfAnotherFile(path)) {
      LOG.log(
          WARNING,
          "{0} is a copy of a store that was not closed. If that store was in use meanwhile,"
              + " contexts may be missing or damaged. Back up with ChronicleStore.backup",
          path);
    }
    AtomicLong dropped = new AtomicLong();
    // The reports are not passed on, as they can hold context data.
    ChronicleHashCorruption.Listener listener =
        report -> {
          if (LOSS_REPORTS.stream().anyMatch(report.message()::startsWith)) {
            dropped.incrementAndGet();
          }
        };
    try (DraftFile draft = new DraftFile(path, "recover", old.size())) {
      Records records = draft.startRecovered(listener);
      new HeadSlots(records).repair();
      records.recount();
      draft.finish();
      draft.moveIntoPlace();
    }
    if (dropped.get() > 0) {
      LOG.log(
          WARNING,
          "{0} had {1} unreadable records, as after a power failure. Contexts may be missing",
          path,
          dropped.get());
    }
  }
}
