package dev.chord.store.chronicle;

import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Outline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.spi.Write;
import dev.chord.spi.bytemap.ByteMapStore;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps contexts off the heap, in a file or in memory. A file keeps every acknowledged write when
 * its process is killed, and is recovered when it is next opened. It serves one process at a time;
 * stores that open it in that process share it. Thread-safe.
 *
 * <p>{@code Chord.open("chronicle:/path/to/file")} is enough for most applications. Open the store
 * yourself to reach {@link #flush}, {@link #backup} and {@link #usedBytes}:
 *
 * <pre>{@code
 * try (ChronicleStore store = ChronicleStore.open("chronicle:/var/lib/app/rooms?size=2GB");
 *     Chord chord = Chord.builder().store(store).build()) {
 *   chord.set("room:1", Map.of("topic", "Launch"));
 *   store.flush();
 * }
 * }</pre>
 */
public final class ChronicleStore implements Store {
  final OpenMap openMap;
  private final NamespaceMap map;
  private final Store logs;
  private final SpaceLimit limit;

  ChronicleStore(Settings settings) {
    openMap = OpenMap.acquire(settings);
    map = new NamespaceMap(openMap, settings.namespace());
    logs = new ByteMapStore(map);
    limit = new SpaceLimit(openMap, logs, settings.namespace());
  }

  /**
   * Opens a store, which the caller closes.
   *
   * @param uri {@code chronicle:} for one in memory, or {@code chronicle:/path/to/file}. The option
   *     {@code size} is the room for data: 256MB for a new store, and if it is given for a file
   *     that has another, the file is resized. The option {@code namespace}, by default {@code
   *     default}, keeps applications apart in one file.
   * @throws dev.chord.api.InvalidInputException if the URI is wrong
   * @throws StoreException if JVM options or modules are missing, another process has the file, the
   *     file is not Chord's, or the disk cannot hold all of it
   */
  public static ChronicleStore open(String uri) {
    return new ChronicleStore(Settings.of(StoreUri.parse(uri)));
  }

  /**
   * Forces all acknowledged writes to disk, as {@link #close} also does; other calls wait
   * meanwhile. A power failure after later writes can still damage the contexts that they touched,
   * and others. It does nothing for a store in memory.
   *
   * @throws StoreException if the store is closed, its file was replaced, or the disk fails
   */
  public void flush() {
    map.checkOpen();
    openMap.flush();
  }

  /**
   * Copies the store, with all namespaces and their history, while reads and writes go on. The copy
   * is the store as it was at one moment during this call, and opens as {@code chronicle:<file>}.
   * It appears whole and forced to disk, or not at all. Copying the file of an open store by other
   * means loses contexts.
   *
   * @param file where the copy goes; its folders are created, and an earlier backup is replaced
   * @throws StoreException if the store is closed, the disk has no room, or {@code file} is in use
   *     or is not a Chord store
   */
  public void backup(Path file) {
    map.checkOpen();
    openMap.backup(file);
  }

  /** Returns the space that all namespaces take, with their history, keys and padding. */
  public long usedBytes() {
    return openMap.records.used();
  }

  /**
   * Returns the {@code size}: how far {@link #usedBytes} can grow before the store is full. Changes
   * to contexts that exist can then take up to an eighth more.
   */
  public long sizeBytes() {
    return openMap.size;
  }

  @Override
  public Log read(String id, @Nullable Mark known, Deadline deadline) {
    return logs.read(id, known, deadline);
  }

  @Override
  public List<Optional<Outline>> outlineEach(List<String> ids, int length, Deadline deadline) {
    return logs.outlineEach(ids, length, deadline);
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    return commitAtomically(List.of(write), deadline);
  }

  @Override
  public List<Outcome> commitEach(List<Write> writes, Deadline deadline) {
    List<Outcome> outcomes = new ArrayList<>(writes.size());
    for (Write write : writes) {
      try {
        outcomes.add(commit(write, deadline));
      } catch (StoreException refused) {
        // Throwing would put the whole batch in doubt. This has the write sent again, alone.
        outcomes.add(
            new Outcome.Conflict(write.expected() == null ? Log.absent() : Log.unchanged()));
      }
    }
    return outcomes;
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    int defragmentations = openMap.defragmenter.count();
    try {
      return limit.commit(writes, deadline);
    } catch (Records.NoGapException noGap) {
      return openMap.defragmenter.retry(
          () -> limit.commit(writes, deadline), defragmentations, deadline);
    }
  }

  @Override
  public void awaitDurable(List<String> ids, Deadline deadline) {
    map.checkOpen();
    openMap.checkFile();
  }

  @Override
  public Iterator<String> scan(String prefix) {
    return logs.scan(prefix);
  }

  @Override
  public Set<Capability> capabilities() {
    return logs.capabilities();
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    return logs.listen(listener, deadline);
  }

  @Override
  public void purge(String id, Deadline deadline) {
    logs.purge(id, deadline);
  }

  @Override
  public long collectGarbage() {
    return logs.collectGarbage();
  }

  /**
   * Closes the store. The last one on a file forces it to disk and lets other processes have it; a
   * store in memory loses its contexts. A second call does nothing.
   */
  @Override
  public void close() {
    logs.close();
  }
}
