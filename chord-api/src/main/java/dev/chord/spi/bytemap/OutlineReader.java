package dev.chord.spi.bytemap;

import dev.chord.spi.Deadline;
import dev.chord.spi.Outline;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads outlines from heads and the first parts of leaves. Where those do not do, it reads the log.
 */
record OutlineReader(Blobs blobs, LogReader logs) {
  /**
   * The parts in which a log's first and last entry begin; null for one in the head, or not found.
   */
  private record Ends(Head head, @Nullable Key first, @Nullable Key last) {}

  List<Optional<Outline>> readEach(List<Head> heads, int length, Deadline deadline) {
    List<Ends> ends = heads.stream().map(head -> endsOf(head, deadline)).toList();
    List<Optional<Outline>> outlines = new ArrayList<>(ends.size());
    // Release 0.1.0 wrote first parts of full size, so only so many are held at a time.
    for (int from = 0, page = 4; from < ends.size(); from = outlines.size()) {
      List<Ends> some = ends.subList(from, Math.min(from + page, ends.size()));
      Set<Key> keys = new LinkedHashSet<>();
      some.forEach(
          each -> {
            Optional.ofNullable(each.first()).ifPresent(keys::add);
            Optional.ofNullable(each.last()).ifPresent(keys::add);
          });
      Map<Key, byte[]> parts = blobs.fetch(List.copyOf(keys), deadline);
      some.forEach(each -> outlines.add(outline(each, parts, length, deadline)));
      int largest = parts.values().stream().mapToInt(part -> part.length).max().orElse(1);
      page = Math.max(1, Math.min(16 * page, (2 << 20) / Math.max(1, largest)));
    }
    return outlines;
  }

  private Ends endsOf(Head head, Deadline deadline) {
    try {
      List<Key> leaves =
          blobs.tail(head, null, deadline).refs().stream()
              .filter(ref -> !ref.index())
              .map(ref -> ref.key(head.id(), 0))
              .toList();
      return leaves.isEmpty()
          ? new Ends(head, null, null)
          : new Ends(
              head,
              leaves.get(0),
              head.inline().hasRemaining() ? null : leaves.get(leaves.size() - 1));
    } catch (Blobs.Missing rewritten) {
      return new Ends(head, null, null);
    }
  }

  private Optional<Outline> outline(
      Ends ends, Map<Key, byte[]> parts, int length, Deadline deadline) {
    Head head = ends.head();
    ByteBuffer first =
        BlobCodec.startOf(
            head.refs().isEmpty() ? head.inline() : entries(parts.get(ends.first())), null, length);
    ByteBuffer last =
        BlobCodec.startOf(
            ends.last() == null ? head.inline() : entries(parts.get(ends.last())),
            head.mark(),
            length);
    return first != null && last != null
        ? Optional.of(new Outline(first, last))
        : Outline.of(logs.read(head, null, deadline), length);
  }

  private static ByteBuffer entries(byte @Nullable [] part) {
    return part == null || part.length == 0 || part[0] != BlobCodec.FORMAT
        ? ByteBuffer.allocate(0)
        : ByteBuffer.wrap(part, 1, part.length - 1);
  }
}
