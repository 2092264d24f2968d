package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import net.openhft.chronicle.hash.impl.VanillaChronicleHash;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;
import net.openhft.chronicle.map.ExternalMapQueryContext;
import net.openhft.chronicle.map.MapAbsentEntry;
import net.openhft.chronicle.map.MapEntry;
import net.openhft.chronicle.map.MapSegmentContext;
import org.jspecify.annotations.Nullable;

/**
 * A Chronicle Map of immutable records, and the space that they take. Chronicle overwrites a value
 * in place, which a kill can tear; an insert or a removal either happens or does not. So records
 * are only ever inserted and removed. Thread-safe.
 */
final class Records implements AutoCloseable {
  /** Near the size of a head, so that what one record frees, another can use. */
  static final int MAX_VALUE_BYTES = 2048;

  static final byte[] EMPTY = {};

  private static final int CHUNK = 128;
  private static final int LENGTH_FIELDS = 4;
  private static final long SEGMENT_BYTES = 1 << 20;

  private final AtomicLong used;
  private volatile ChronicleMap<byte[], byte[]> map;
  private volatile @Nullable Mirror mirror;

  /** A record found no gap that is large enough, and nothing has changed. */
  static final class NoGapException extends StoreException {
    private static final long serialVersionUID = 1L;

    NoGapException() {
      super(
          "The Chronicle store is full: its free space is in pieces too small for this write."
              + " Delete contexts, or open it with a larger 'size'");
    }
  }

  Records(ChronicleMap<byte[], byte[]> map, long used) {
    this.map = map;
    this.used = new AtomicLong(used);
  }

  /** Maps a file that needs no recovery. */
  static Records open(Path file, Trailer trailer) throws IOException {
    return new Records(layout(trailer.size()).createPersistedTo(file.toFile()), trailer.used());
  }

  static Records inMemory(long size) {
    try {
      return new Records(layout(size).create(), 0);
    } catch (OutOfMemoryError e) {
      throw new StoreException(
          "There is not enough memory for a Chronicle store with a 'size' of " + size, e);
    }
  }

  /** Lays out a map for {@code size} bytes of records, with a third more for uneven segments. */
  static ChronicleMapBuilder<byte[], byte[]> layout(long size) {
    int segments = Math.toIntExact(Long.highestOneBit(size / SEGMENT_BYTES));
    long chunks = size / segments * 4 / 3 / CHUNK;
    return ChronicleMapBuilder.of(byte[].class, byte[].class)
        .name("chord")
        .actualSegments(segments)
        .actualChunkSize(CHUNK)
        .actualChunksPerSegmentTier(chunks)
        .entriesPerSegment(chunks)
        // Chronicle's recovery wipes all the extra tiers that follow an empty one.
        .allowSegmentTiering(false)
        // It also drops what fails its checksum, and a damaged context would then read as absent.
        // The values have checksums of their own.
        .checksumEntries(false)
        // Its hook would close the map under an application's own shutdown hooks.
        .skipCloseOnExitHook(true);
  }

  /** Returns the space that a record with this many bytes of key and value takes. */
  static long cost(long bytes) {
    return (bytes + LENGTH_FIELDS + CHUNK - 1) / CHUNK * CHUNK;
  }

  long used() {
    return used.get();
  }

  int segments() {
    return map.segments();
  }

  byte @Nullable [] get(byte[] key) {
    return map.get(key);
  }

  boolean contains(byte[] key) {
    return map.containsKey(key);
  }

  /**
   * Adds a record, unless its key has one.
   *
   * @throws NoGapException if there is no room
   */
  void insert(byte[] key, byte[] value) {
    try (ExternalMapQueryContext<byte[], byte[], ?> query = map.queryContext(new ArrayData(key))) {
      query.writeLock().lock();
      MapAbsentEntry<byte[], byte[]> absent = query.absentEntry();
      if (absent != null) {
        absent.doInsert(new ArrayData(value));
        used.addAndGet(cost(key.length + value.length));
        repeatInMirror(key, value);
      }
    } catch (IllegalStateException e) {
      if (String.valueOf(e.getMessage()).contains("extra segment tier")) {
        throw new NoGapException();
      }
      throw e;
    }
  }

  void remove(byte[] key) {
    try (ExternalMapQueryContext<byte[], byte[], ?> query = map.queryContext(new ArrayData(key))) {
      query.writeLock().lock();
      MapEntry<byte[], byte[]> entry = query.entry();
      if (entry != null) {
        long cost = cost(key.length + entry.value().size());
        entry.doRemove();
        used.addAndGet(-cost);
        repeatInMirror(key, null);
      }
    }
  }

  /** Has each later insert and removal repeated in a mirror, or in none. */
  void mirrorTo(@Nullable Mirror next) {
    mirror = next;
  }

  /** Runs under the segment's lock, and so wholly before or after {@link #copySegmentTo}. */
  private void repeatInMirror(byte[] key, byte @Nullable [] value) {
    Mirror current = mirror;
    if (current != null) {
      current.repeat(key, value);
    }
  }

  /** Returns one segment's keys of some kinds, as they were at one moment. */
  List<byte[]> keys(int segment, IntPredicate kinds) {
    List<byte[]> keys = new ArrayList<>();
    visit(
        segment,
        entry -> {
          if (kinds.test(entry.key().bytes().readByte(entry.key().offset()))) {
            keys.add(entry.key().getUsing(null));
          }
        });
    return keys;
  }

  /** Counts the space afresh. Nothing may write meanwhile. */
  void recount() {
    used.set(0);
    for (int segment = 0; segment < segments(); segment++) {
      visit(segment, entry -> used.addAndGet(cost(entry.key().size() + entry.value().size())));
    }
  }

  void copyTo(Records target) {
    for (int segment = 0; segment < segments(); segment++) {
      copySegmentTo(target, segment);
    }
  }

  void copySegmentTo(Records target, int segment) {
    visit(segment, e -> target.insert(e.key().getUsing(null), e.value().getUsing(null)));
  }

  /** Trades maps with a copy of these records. Nothing may use either meanwhile. */
  void exchangeMaps(Records copy) {
    ChronicleMap<byte[], byte[]> own = map;
    map = copy.map;
    copy.map = own;
  }

  /** Writes the changed pages of a mapped file to that file. */
  void writeBack() throws IOException {
    VanillaChronicleHash<?, ?, ?, ?> mapped = (VanillaChronicleHash<?, ?, ?, ?>) map;
    SystemCalls.writeBack(mapped.bsAddress(), mapped.sizeInBytesWithoutTiers());
  }

  boolean isOpen() {
    return map.isOpen();
  }

  private void visit(int segment, Consumer<MapEntry<byte[], byte[]>> visitor) {
    try (MapSegmentContext<byte[], byte[], ?> context = map.segmentContext(segment)) {
      context.forEachSegmentEntry(visitor);
    }
  }

  @Override
  public void close() {
    map.close();
  }
}
