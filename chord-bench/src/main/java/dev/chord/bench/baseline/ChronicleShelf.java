package dev.chord.bench.baseline;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.map.ChronicleMapBuilder;
import org.jspecify.annotations.Nullable;

/** Documents in a Chronicle Map. Its floor is a put. */
final class ChronicleShelf extends MapShelf {
  private final ChronicleMap<String, byte[]> map;

  private ChronicleShelf(ChronicleMap<String, byte[]> map) {
    super(map);
    this.map = map;
  }

  /** Creates a map in a file or, without one, in memory. */
  static ChronicleShelf open(@Nullable Path file) {
    // Segments of 16 MiB, because the largest room has to fit into one while it is replaced.
    ChronicleMapBuilder<String, byte[]> builder =
        ChronicleMap.of(String.class, byte[].class)
            .actualSegments(8)
            .actualChunkSize(256)
            .actualChunksPerSegmentTier(65_536)
            .entriesPerSegment(8_192)
            .maxBloatFactor(4)
            .putReturnsNull(true);
    try {
      return new ChronicleShelf(
          file == null ? builder.create() : builder.createPersistedTo(file.toFile()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  void store(String key, byte[] value) {
    map.put(key, value);
  }

  @Override
  boolean primitive(String key, byte[] last, byte[] next) {
    map.put(key, next);
    return true;
  }

  @Override
  public void close() {
    map.close();
  }
}
