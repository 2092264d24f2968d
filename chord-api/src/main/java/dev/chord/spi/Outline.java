package dev.chord.spi;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * How the first and the last entry of a log begin, as of one moment. That tells the engine whether
 * a context is alive, without its data. In a log of one entry, both are of that entry.
 *
 * @param first the start of the first entry's {@linkplain Entry#bytes bytes}
 * @param last the start of the head's
 */
public record Outline(ByteBuffer first, ByteBuffer last) {
  private static final int PAGE_BYTES = 2 << 20;

  /**
   * Returns the outline of a whole log, with a copy of up to so many bytes of each end; empty if it
   * is absent.
   */
  public static Optional<Outline> of(Log log, int length) {
    List<Entry> entries = log.entries();
    return entries.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Outline(
                start(entries.get(0), length), start(entries.get(entries.size() - 1), length)));
  }

  private static ByteBuffer start(Entry entry, int length) {
    return ByteBuffer.wrap(Arrays.copyOf(entry.bytes(), Math.min(length, entry.bytes().length)));
  }

  /** Reads whole logs, the fewer at a time the larger they are. */
  static List<Optional<Outline>> byReading(
      Store store, List<String> ids, int length, Deadline deadline) {
    List<Optional<Outline>> outlines = new ArrayList<>(ids.size());
    for (long page = 4; outlines.size() < ids.size(); ) {
      List<Query> queries =
          ids.stream().skip(outlines.size()).limit(page).map(id -> new Query(id, null)).toList();
      long largest = 1;
      for (Log log : store.readEach(queries, deadline)) {
        outlines.add(of(log, length));
        largest = Math.max(largest, log.entries().stream().mapToLong(Entry::size).sum());
      }
      page = Math.max(1, Math.min(4 * page, PAGE_BYTES / largest));
    }
    return outlines;
  }
}
