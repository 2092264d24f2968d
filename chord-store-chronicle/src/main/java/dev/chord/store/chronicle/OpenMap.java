package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One open map, with what all stores of this JVM that use its file must share. Thread-safe. */
final class OpenMap {
  /** For calls that have no deadline of their own. */
  static final Deadline NO_DEADLINE = Deadline.after(Duration.ofDays(365L * 50));

  /** The files that this JVM has open, by their real paths. */
  private static final Map<Path, OpenMap> OPEN = new HashMap<>();

  /** One registration. It is no record, as one listener can be registered twice. */
  static final class Subscriber {
    final NamespaceMap owner;
    final HintListener listener;

    Subscriber(NamespaceMap owner, HintListener listener) {
      this.owner = owner;
      this.listener = listener;
    }
  }

  interface FileWork {
    void run() throws IOException;
  }

  final Records records;
  final HeadSlots slots;
  final long size;
  final LiveCopier copier;
  final Defragmenter defragmenter;

  /** The space set aside for large writes that are under way. */
  final AtomicLong pendingBytes = new AtomicLong();

  final AtomicLong transactions = new AtomicLong();
  final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();

  private final @Nullable MapFile file;
  private final LockStripe[] stripes = new LockStripe[LockStripe.COUNT];
  private int users = 1;

  private OpenMap(Records records, long size, @Nullable MapFile file) {
    this.records = records;
    this.size = size;
    this.file = file;
    slots = new HeadSlots(records);
    for (int i = 0; i < stripes.length; i++) {
      stripes[i] = new LockStripe(slots);
    }
    copier = new LiveCopier(this, file);
    defragmenter = new Defragmenter(copier, records, size);
  }

  /** Returns the map for these settings, which the caller releases once. */
  static OpenMap acquire(Settings settings) {
    JvmSetup.prepare();
    Path named = settings.file();
    try {
      JvmSetup.registerChroniclesShutdownHook();
      if (named != null) {
        return share(MapFile.locate(named), settings.size());
      }
      long size = settings.size().orElse(Settings.DEFAULT_SIZE);
      return new OpenMap(Records.inMemory(size), size, null);
    } catch (StoreException e) {
      throw e;
    } catch (IOException | RuntimeException | LinkageError | AssertionError e) {
      String name = named == null ? "in memory" : named.toString();
      throw new StoreException(
          "Cannot open the Chronicle store " + name + ": " + e + JvmSetup.adviceOnModules(e), e);
    }
  }

  private static OpenMap share(Path path, OptionalLong size) throws IOException {
    synchronized (OPEN) {
      OpenMap open = OPEN.get(path);
      if (open == null) {
        MapFile file = MapFile.open(path, size);
        open = new OpenMap(file.records(), file.size(), file);
        OPEN.put(path, open);
      } else if (size.orElse(open.size) == open.size) {
        open.checkFile();
        open.users++;
      } else {
        throw new StoreException(
            "Cannot resize " + path + " while it is open, with a size of " + open.size);
      }
      return open;
    }
  }

  LockStripe stripe(int index) {
    return stripes[index];
  }

  /** Locks all these stripes or none. All callers do so in the same order. */
  void lock(BitSet indexes, Deadline deadline) {
    for (int i = indexes.nextSetBit(0); i >= 0; i = indexes.nextSetBit(i + 1)) {
      try {
        stripes[i].lock(deadline);
      } catch (RuntimeException | Error e) {
        unlock(indexes.get(0, i));
        throw e;
      }
    }
  }

  void unlock(BitSet indexes) {
    indexes.stream().forEach(i -> stripes[i].unlock());
  }

  /** Runs the work at a moment when no write is half done. All other calls wait meanwhile. */
  void whilePaused(FileWork work) throws IOException {
    BitSet all = new BitSet();
    all.set(0, stripes.length);
    lock(all, NO_DEADLINE);
    try {
      work.run();
    } finally {
      unlock(all);
    }
  }

  /** Refuses a write if the file was replaced. */
  void checkFile() {
    if (file != null) {
      file.checkRecentlyInPlace();
    }
  }

  void flush() {
    MapFile toForce = file;
    if (toForce != null) {
      try {
        whilePaused(
            () -> {
              toForce.checkInPlace();
              toForce.force();
            });
      } catch (IOException e) {
        throw new StoreException("Cannot force " + toForce.path() + " to disk: " + e, e);
      }
    }
  }

  void backup(Path named) {
    try {
      Path target = MapFile.locate(named);
      synchronized (OPEN) {
        if (OPEN.containsKey(target)) {
          throw new StoreException("Cannot back up to " + target + ", which is an open store");
        }
      }
      if (target.toString().endsWith(LockedFile.SUFFIX)
          || target.toString().endsWith(DraftFile.SUFFIX)) {
        throw new StoreException(
            "Cannot back up to " + target + ": a store keeps files of such names beside its own");
      }
      copier.backup(target);
    } catch (StoreException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new StoreException("Cannot back up to " + named + ": " + e, e);
    }
  }

  void release() {
    if (file == null) {
      closeStripes();
      copier.whenIdle(records::close);
      return;
    }
    synchronized (OPEN) {
      if (--users == 0) {
        OPEN.remove(file.path());
        closeStripes();
        copier.whenIdle(file::close);
      }
    }
  }

  /** Makes all later calls fail. */
  void closeStripes() {
    for (LockStripe stripe : stripes) {
      stripe.close();
    }
  }
}
