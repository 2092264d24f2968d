package dev.chord.spi.bytemap;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Outline;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A store on a {@link ByteMap}. A small append is usually one compare-and-set, and a read that
 * finds nothing new is one get. Any number of these, in any processes, may share a back end. Each
 * remembers up to 8,192 heads. Thread-safe.
 */
public final class ByteMapStore implements Store {
  private static final Set<Capability> POSSIBLE =
      Set.of(Capability.TRANSACTIONS, Capability.HINTS, Capability.UNIQUE_SCAN);

  private final ByteMap map;
  private final Set<Capability> capabilities;
  private final HeadCache heads;
  private final LogReader reader;
  private final OutlineReader outliner;
  private final LogWriter writer;
  private final GarbageCollector collector;

  /**
   * Creates the store, which closes the map when it is closed.
   *
   * @throws IllegalArgumentException if the map declares a capability that no byte map can have, or
   *     values smaller than a head
   */
  public ByteMapStore(ByteMap map) {
    this.map = map;
    capabilities = Set.copyOf(map.capabilities());
    if (!POSSIBLE.containsAll(capabilities)) {
      throw new IllegalArgumentException(
          "A byte map can declare TRANSACTIONS, HINTS and UNIQUE_SCAN only, not " + capabilities);
    }
    if (map.maxValueBytes() < Head.MAX_BYTES) {
      throw new IllegalArgumentException(
          "maxValueBytes() must be at least " + Head.MAX_BYTES + ", not " + map.maxValueBytes());
    }
    heads = new HeadCache(map);
    Blobs blobs = new Blobs(map, map.maxValueBytes());
    reader = new LogReader(heads, blobs);
    outliner = new OutlineReader(blobs, reader);
    writer = new LogWriter(map, heads, blobs, reader, new BlobStaging(map, heads, blobs));
    collector = new GarbageCollector(map, heads, blobs);
  }

  @Override
  public Log read(String id, @Nullable Mark known, Deadline deadline) {
    return reader.read(heads.fetch(id, deadline), known, deadline);
  }

  @Override
  public List<Log> readEach(List<Query> queries, Deadline deadline) {
    return Chunks.map(queries, batch -> reader.readEach(batch, deadline));
  }

  @Override
  public List<Optional<Outline>> outlineEach(List<String> ids, int length, Deadline deadline) {
    return Chunks.map(
        ids, batch -> outliner.readEach(heads.fetchEach(batch, deadline), length, deadline));
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    return writer.commit(write, deadline);
  }

  @Override
  public List<Outcome> commitEach(List<Write> writes, Deadline deadline) {
    return Chunks.map(writes, batch -> writer.commitEach(batch, deadline));
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    return capabilities.contains(Capability.TRANSACTIONS)
        ? writer.commitAtomically(writes, deadline)
        : Store.super.commitAtomically(writes, deadline);
  }

  @Override
  public Iterator<String> scan(String prefix) {
    return map.ids(prefix);
  }

  @Override
  public Set<Capability> capabilities() {
    return capabilities;
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    return map.listen(listener, deadline);
  }

  @Override
  public HintSelection listenToSome(HintListener listener, Deadline deadline) {
    return map.listenToSome(listener, deadline);
  }

  @Override
  public void purge(String id, Deadline deadline) {
    writer.purge(id, deadline);
  }

  @Override
  public long collectGarbage() {
    return collector.collect();
  }

  @Override
  public void close() {
    map.close();
  }
}
