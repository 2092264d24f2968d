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
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One open map, with what all stores of this JVM that use its file must share. Thread-safe. */
final class Volume {
  /** For calls that have no deadline of their own. */
  static final Deadline NEVER = Deadline.after(Duration.ofDays(365L * 50));

  /**
   * The open files. A process's locks on a file end when it closes any descriptor of that file, so
   * a second opening has to be caught before it reaches the file system.
   */
  private static final Map<Path, Volume> OPEN = new HashMap<>();

  /** One registration. It is no record, as one listener can be registered twice. */
  static final class Subscriber {
    final NamespaceMap owner;
    final HintListener listener;

    Subscriber(NamespaceMap owner, HintListener listener) {
      this.owner = owner;
      this.listener = listener;
    }
  }

  final Records records;
  final HeadSlots slots;
  final long size;

  /** The space set aside for large writes that are under way. */
  final AtomicLong promised = new AtomicLong();

  final AtomicLong transactions = new AtomicLong();
  final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();

  private final @Nullable MapFile file;
  private final Stripe[] stripes = new Stripe[Stripe.COUNT];
  private int users = 1;

  private Volume(Records records, long size, @Nullable MapFile file) {
    this.records = records;
    this.size = size;
    this.file = file;
    slots = new HeadSlots(records);
    for (int i = 0; i < stripes.length; i++) {
      stripes[i] = new Stripe(slots);
    }
  }

  /** Returns the volume for these settings, which the caller releases once. */
  static Volume acquire(Settings settings) {
    JvmSetup.prepare();
    Path named = settings.file();
    if (named == null) {
      return inMemory(settings.size().orElse(Settings.DEFAULT_SIZE));
    }
    try {
      Path path = MapFile.locate(named);
      synchronized (OPEN) {
        Volume volume = OPEN.get(path);
        if (volume == null) {
          MapFile file = MapFile.open(path, settings.size());
          volume = new Volume(file.records(), file.size(), file);
          OPEN.put(path, volume);
        } else if (settings.size().orElse(volume.size) == volume.size) {
          volume.users++;
        } else {
          throw new StoreException(
              "Cannot resize " + path + " while it is open, with a size of " + volume.size);
        }
        return volume;
      }
    } catch (StoreException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new StoreException("Cannot open the Chronicle store " + named + ": " + e, e);
    }
  }

  private static Volume inMemory(long size) {
    try {
      return new Volume(new Records(Records.layout(size).create(), 0), size, null);
    } catch (OutOfMemoryError e) {
      throw new StoreException(
          "There is not enough memory for a Chronicle store with a 'size' of " + size, e);
    }
  }

  Stripe stripe(int index) {
    return stripes[index];
  }

  /** Runs the work with these stripes locked, which all callers do in the same order. */
  <T> T locked(BitSet indexes, Deadline deadline, Supplier<T> work) {
    int next = indexes.nextSetBit(0);
    try {
      for (; next >= 0; next = indexes.nextSetBit(next + 1)) {
        stripes[next].lock(deadline);
      }
      return work.get();
    } finally {
      int end = next < 0 ? stripes.length : next;
      indexes.stream().filter(i -> i < end).forEach(i -> stripes[i].unlock());
    }
  }

  /** Forces the file to disk, at a moment when no write is half done. */
  void flush() {
    MapFile toForce = file;
    if (toForce != null) {
      BitSet all = new BitSet();
      all.set(0, stripes.length);
      locked(
          all,
          NEVER,
          () -> {
            toForce.force();
            return true;
          });
    }
  }

  void release() {
    if (file == null) {
      closeStripes();
      records.close();
      return;
    }
    synchronized (OPEN) {
      if (--users == 0) {
        OPEN.remove(file.path());
        closeStripes();
        file.close();
      }
    }
  }

  private void closeStripes() {
    for (Stripe stripe : stripes) {
      stripe.close();
    }
  }
}
