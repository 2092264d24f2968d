package dev.chord.spi.bytemap;

import dev.chord.api.CorruptDataException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Outcome;
import dev.chord.spi.Query;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Commits writes: blobs first, the head last.
 *
 * <p>A swap that fails may have run twice, and so have been applied. Its blobs are therefore freed
 * only once the log, read afterwards, is seen not to hold its entry; and those of a swap in doubt
 * are left to the {@link GarbageCollector}. A head can also change while its mark stays, when it is
 * renewed; the write is then tried again with new blobs.
 */
record LogWriter(ByteMap map, HeadCache heads, Blobs blobs, LogReader reader, BlobStaging staging) {

  Outcome commit(Write write, Deadline deadline) {
    String id = write.id();
    Head head = heads.cached(id);
    if (mustFetch(write, head)) {
      head = heads.fetch(id, deadline);
    }
    for (int tries = 0; matches(write, head); tries++) {
      if (write instanceof Write.Check) {
        return Outcome.DONE;
      }
      checkTime(tries, deadline);
      WriteAttempt attempt = new WriteAttempt(write, head);
      if (!attempt.needsBlobs()) {
        attempt.plan(heads, blobs.partBytes());
      } else if (staging.prepare(List.of(attempt), deadline).isEmpty()) {
        head = heads.fetch(id, deadline);
        continue;
      }
      boolean swapped;
      try {
        swapped =
            map.compareAndSet(
                Key.head(id), attempt.basis().bytes(), attempt.next().bytes(), deadline);
      } catch (StoreException refused) {
        staging.abandon(List.of(attempt), deadline);
        throw refused;
      } catch (RuntimeException inDoubt) {
        return new Outcome.Unknown(inDoubt);
      }
      if (swapped) {
        if (attempt.dropsBlobs()) {
          staging.finish(List.of(attempt), deadline);
        } else {
          heads.remember(attempt.next());
        }
        return Outcome.DONE;
      }
      try {
        head = heads.fetch(id, deadline);
        Log newer = reader.read(head, write.expected(), deadline);
        if (!attempt.isIn(newer)) {
          staging.abandon(List.of(attempt), deadline);
        }
        if (!matches(write, head)) {
          return new Outcome.Conflict(newer);
        }
      } catch (CorruptDataException damaged) {
        throw damaged;
      } catch (RuntimeException inDoubt) {
        return new Outcome.Unknown(inDoubt);
      }
    }
    return new Outcome.Conflict(reader.read(head, write.expected(), deadline));
  }

  /** Commits one batch, in as many rounds of calls as one write takes. */
  List<Outcome> commitEach(List<Write> writes, Deadline deadline) {
    List<Head> bases = bases(writes, deadline);
    List<WriteAttempt> attempts = new ArrayList<>();
    for (int i = 0; i < writes.size(); i++) {
      if (matches(writes.get(i), bases.get(i)) && !(writes.get(i) instanceof Write.Check)) {
        attempts.add(new WriteAttempt(writes.get(i), bases.get(i)));
      }
    }
    List<WriteAttempt> ready = staging.prepare(attempts, deadline);
    List<Boolean> swapped =
        ready.isEmpty() ? List.of() : map.compareAndSetEach(swaps(ready), deadline);
    List<WriteAttempt> applied = new ArrayList<>();
    List<WriteAttempt> missed = new ArrayList<>();
    for (int i = 0; i < ready.size(); i++) {
      (swapped.get(i) ? applied : missed).add(ready.get(i));
    }
    staging.finish(applied, deadline);

    Map<String, Outcome> outcomes = new HashMap<>();
    applied.forEach(attempt -> outcomes.put(attempt.basis().id(), Outcome.DONE));
    List<Write> rest = writes.stream().filter(write -> !outcomes.containsKey(write.id())).toList();
    Map<String, Log> logs = reread(rest, missed, deadline);
    for (Write write : rest) {
      Log log = Objects.requireNonNull(logs.get(write.id()));
      if (!matches(write, log)) {
        outcomes.put(write.id(), new Outcome.Conflict(log));
      } else {
        outcomes.put(
            write.id(), write instanceof Write.Check ? Outcome.DONE : commit(write, deadline));
      }
    }
    return writes.stream().map(write -> Objects.requireNonNull(outcomes.get(write.id()))).toList();
  }

  Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    for (int tries = 0; ; tries++) {
      checkTime(tries, deadline);
      List<Head> bases =
          tries == 0
              ? bases(writes, deadline)
              : heads.fetchEach(writes.stream().map(Write::id).toList(), deadline);
      List<WriteAttempt> attempts = new ArrayList<>();
      for (int i = 0; i < writes.size(); i++) {
        if (!matches(writes.get(i), bases.get(i))) {
          return new Outcome.Conflict(Log.absent());
        }
        attempts.add(new WriteAttempt(writes.get(i), bases.get(i)));
      }
      if (staging.prepare(attempts, deadline).size() < attempts.size()) {
        staging.abandon(attempts, deadline);
        continue;
      }
      boolean swapped;
      try {
        swapped = map.compareAndSetAtomically(swaps(attempts), deadline);
      } catch (StoreException refused) {
        staging.abandon(attempts, deadline);
        throw refused;
      } catch (RuntimeException inDoubt) {
        return new Outcome.Unknown(inDoubt);
      }
      if (swapped) {
        staging.finish(attempts, deadline);
        return Outcome.DONE;
      }
      try {
        Map<String, Log> logs = reread(writes, attempts, deadline);
        if (!writes.stream().allMatch(w -> matches(w, Objects.requireNonNull(logs.get(w.id()))))) {
          return new Outcome.Conflict(Log.absent());
        }
      } catch (CorruptDataException damaged) {
        throw damaged;
      } catch (RuntimeException inDoubt) {
        return new Outcome.Unknown(inDoubt);
      }
    }
  }

  void purge(String id, Deadline deadline) {
    Key key = Key.head(id);
    for (int tries = 0; ; tries++) {
      checkTime(tries, deadline);
      byte[] bytes = map.get(key, deadline);
      if (bytes == null) {
        return;
      }
      if (map.compareAndSet(key, bytes, null, deadline)) {
        heads.remember(Head.absent(id));
        staging.freePurged(id, bytes, deadline);
        return;
      }
    }
  }

  /** Reads what is newer than each write expected, and frees the blobs of unapplied swaps. */
  private Map<String, Log> reread(List<Write> writes, List<WriteAttempt> lost, Deadline deadline) {
    List<Query> queries = writes.stream().map(w -> new Query(w.id(), w.expected())).toList();
    List<Log> logs = reader.readEach(queries, deadline);
    Map<String, Log> byId = new HashMap<>();
    for (int i = 0; i < writes.size(); i++) {
      byId.put(writes.get(i).id(), logs.get(i));
    }
    staging.abandon(
        lost.stream()
            .filter(each -> !each.isIn(Objects.requireNonNull(byId.get(each.basis().id()))))
            .toList(),
        deadline);
    return byId;
  }

  /** Returns a head per write: the cached one if it has the expected mark, else the stored. */
  private List<Head> bases(List<Write> writes, Deadline deadline) {
    List<Head> bases = new ArrayList<>(writes.size());
    List<Integer> unknown = new ArrayList<>();
    for (Write write : writes) {
      Head head = heads.cached(write.id());
      if (mustFetch(write, head)) {
        unknown.add(bases.size());
      }
      bases.add(head);
    }
    List<Head> fetched =
        heads.fetchEach(unknown.stream().map(i -> writes.get(i).id()).toList(), deadline);
    for (int i = 0; i < fetched.size(); i++) {
      bases.set(unknown.get(i), fetched.get(i));
    }
    return bases;
  }

  private static List<Swap> swaps(List<WriteAttempt> attempts) {
    return attempts.stream().map(WriteAttempt::swap).toList();
  }

  private static boolean mustFetch(Write write, Head cached) {
    return write instanceof Write.Check || !matches(write, cached);
  }

  private static boolean matches(Write write, Head head) {
    return Objects.equals(write.expected(), head.mark());
  }

  private static boolean matches(Write write, Log newer) {
    return write.expected() == null ? newer.isAbsent() : newer.isUnchanged();
  }

  /** The first retry ignores the deadline: it only makes up for a stale cached head. */
  private static void checkTime(int tries, Deadline deadline) {
    if (tries > 1 && (deadline.hasPassed() || Thread.currentThread().isInterrupted())) {
      throw new StoreUnavailableException(
          "A write was not applied, as a cleanup or another writer undid each try at it");
    }
  }
}
