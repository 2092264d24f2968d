package dev.chord.spi.bytemap;

import dev.chord.api.CorruptDataException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Query;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a head into the entries that a caller lacks, fetching no blob that it can do without. */
record LogReader(HeadCache heads, Blobs blobs) {

  /** Reads from a head that was just fetched. */
  Log read(Head head, @Nullable Mark known, Deadline deadline) {
    return read(head, known, Map.of(), deadline);
  }

  /** Reads one batch: it fetches the heads together, and then their first blobs. */
  List<Log> readEach(List<Query> queries, Deadline deadline) {
    List<Head> found = heads.fetchEach(queries.stream().map(Query::id).toList(), deadline);
    List<Key> wanted = new ArrayList<>();
    for (int i = 0; i < queries.size(); i++) {
      Query query = queries.get(i);
      List<Ref> leaves =
          found.get(i).refs().stream()
              .filter(ref -> !ref.index() && !Blobs.precedes(ref, query.known()))
              .toList();
      wanted.addAll(Blobs.nextKeys(query.id(), leaves, 0));
    }
    Map<Key, byte[]> prefetched = blobs.fetch(wanted, deadline);
    List<Log> logs = new ArrayList<>(queries.size());
    for (Query query : queries) {
      logs.add(read(found.get(logs.size()), query.known(), prefetched, deadline));
    }
    return logs;
  }

  private Log read(
      Head head, @Nullable Mark known, Map<Key, byte[]> prefetched, Deadline deadline) {
    String id = head.id();
    Set<Long> missed = null;
    while (true) {
      Mark mark = head.mark();
      if (mark == null) {
        return Log.absent();
      }
      if (mark.equals(known)) {
        return Log.unchanged();
      }
      try {
        List<Entry> entries = entriesAfter(head, known, prefetched, deadline);
        if (entries.isEmpty() || !entries.get(entries.size() - 1).mark().equals(mark)) {
          throw new CorruptDataException(id, "its log does not end where its head says");
        }
        return Log.of(entries);
      } catch (Blobs.Missing missing) {
        // A blob is freed only after the last head that points to it, so no later head does.
        if (missed == null) {
          missed = new HashSet<>();
        } else if (missed.contains(missing.nonce)) {
          throw new CorruptDataException(id, "one of its blobs is missing");
        } else if (deadline.hasPassed() || Thread.currentThread().isInterrupted()) {
          throw new StoreUnavailableException(
              "The context '" + id + "' was rewritten each time that it was being read");
        }
        missed.add(missing.nonce);
        head = heads.fetch(id, deadline);
      }
    }
  }

  private List<Entry> entriesAfter(
      Head head, @Nullable Mark known, Map<Key, byte[]> prefetched, Deadline deadline)
      throws Blobs.Missing {
    Blobs.Tail tail = blobs.tail(head, known, deadline);
    List<Entry> entries = blobs.entries(head.id(), tail.refs(), prefetched, deadline);
    entries.addAll(BlobCodec.parseInline(head));
    if (known == null || known.equals(tail.before())) {
      return entries;
    }
    for (int i = entries.size() - 1; i >= 0; i--) {
      if (entries.get(i).mark().equals(known)) {
        return entries.subList(i + 1, entries.size());
      }
    }
    return tail.before() == null ? entries : entriesAfter(head, null, prefetched, deadline);
  }
}
