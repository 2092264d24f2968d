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
 * are left to the {@link Collector}. A head can also change while its mark stays, when it is
 * renewed; the write is then tried again with new blobs.
 */
final class Committer {
  private final ByteMap map;
  private final Heads heads;
  private final Blobs blobs;
  private final LogReader reader;
  private final Staging staging;

  Committer(ByteMap map, Heads heads, Blobs blobs, LogReader reader) {
    this.map = map;
    this.heads = heads;
    this.blobs = blobs;
    this.reader = reader;
    staging = new Staging(map, heads, blobs);
  }

  Outcome commit(Write write, Deadline deadline) {
    String id = write.id();
    Head head = heads.recall(id);
    if (mustFetch(write, head)) {
      head = heads.fetch(id, deadline);
    }
    for (int tries = 0; fits(write, head); tries++) {
      if (write instanceof Write.Check) {
        return Outcome.DONE;
      }
      checkTime(tries, deadline);
      Change change = new Change(write, head);
      if (!change.needsBlobs()) {
        change.plan(heads, blobs.partBytes());
      } else if (staging.prepare(List.of(change), deadline).isEmpty()) {
        head = heads.fetch(id, deadline);
        continue;
      }
      boolean swapped;
      try {
        swapped =
            map.compareAndSet(
                Key.head(id), change.basis().bytes(), change.next().bytes(), deadline);
      } catch (StoreException refused) {
        staging.abandon(List.of(change), deadline);
        throw refused;
      } catch (RuntimeException inDoubt) {
        return new Outcome.Unknown(inDoubt);
      }
      if (swapped) {
        if (change.dropsBlobs()) {
          staging.finish(List.of(change), deadline);
        } else {
          heads.remember(change.next());
        }
        return Outcome.DONE;
      }
      try {
        head = heads.fetch(id, deadline);
        Log newer = reader.read(id, head, write.expected(), deadline);
        if (!change.isIn(newer)) {
          staging.abandon(List.of(change), deadline);
        }
        if (!fits(write, head)) {
          return new Outcome.Conflict(newer);
        }
      } catch (CorruptDataException damaged) {
        throw damaged;
      } catch (RuntimeException inDoubt) {
        return new Outcome.Unknown(inDoubt);
      }
    }
    return new Outcome.Conflict(reader.read(id, head, write.expected(), deadline));
  }

  /** Commits one batch, in as many rounds of calls as one write takes. */
  List<Outcome> commitEach(List<Write> writes, Deadline deadline) {
    List<Head> bases = bases(writes, deadline);
    List<Change> changes = new ArrayList<>();
    for (int i = 0; i < writes.size(); i++) {
      if (fits(writes.get(i), bases.get(i)) && !(writes.get(i) instanceof Write.Check)) {
        changes.add(new Change(writes.get(i), bases.get(i)));
      }
    }
    List<Change> ready = staging.prepare(changes, deadline);
    List<Boolean> swapped =
        ready.isEmpty() ? List.of() : map.compareAndSetEach(swaps(ready), deadline);
    List<Change> applied = new ArrayList<>();
    List<Change> missed = new ArrayList<>();
    for (int i = 0; i < ready.size(); i++) {
      (swapped.get(i) ? applied : missed).add(ready.get(i));
    }
    staging.finish(applied, deadline);

    Map<String, Outcome> outcomes = new HashMap<>();
    applied.forEach(change -> outcomes.put(change.basis().id(), Outcome.DONE));
    List<Write> rest = writes.stream().filter(write -> !outcomes.containsKey(write.id())).toList();
    Map<String, Log> logs = settle(rest, missed, deadline);
    for (Write write : rest) {
      Log log = Objects.requireNonNull(logs.get(write.id()));
      if (!fits(write, log)) {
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
      List<Change> changes = new ArrayList<>();
      for (int i = 0; i < writes.size(); i++) {
        if (!fits(writes.get(i), bases.get(i))) {
          return new Outcome.Conflict(Log.absent());
        }
        changes.add(new Change(writes.get(i), bases.get(i)));
      }
      if (staging.prepare(changes, deadline).size() < changes.size()) {
        staging.abandon(changes, deadline);
        continue;
      }
      boolean swapped;
      try {
        swapped = map.compareAndSetAtomically(swaps(changes), deadline);
      } catch (StoreException refused) {
        staging.abandon(changes, deadline);
        throw refused;
      } catch (RuntimeException inDoubt) {
        return new Outcome.Unknown(inDoubt);
      }
      if (swapped) {
        staging.finish(changes, deadline);
        return Outcome.DONE;
      }
      try {
        Map<String, Log> logs = settle(writes, changes, deadline);
        if (!writes.stream().allMatch(w -> fits(w, Objects.requireNonNull(logs.get(w.id()))))) {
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
        staging.dropDamaged(id, bytes, deadline);
        return;
      }
    }
  }

  /** Reads what follows each write's expected mark, and frees the missed swaps that it lacks. */
  private Map<String, Log> settle(List<Write> writes, List<Change> missed, Deadline deadline) {
    List<Query> queries = writes.stream().map(w -> new Query(w.id(), w.expected())).toList();
    List<Head> found = heads.fetchEach(writes.stream().map(Write::id).toList(), deadline);
    List<Log> logs = reader.readEach(queries, found, deadline);
    Map<String, Log> byId = new HashMap<>();
    for (int i = 0; i < writes.size(); i++) {
      byId.put(writes.get(i).id(), logs.get(i));
    }
    staging.abandon(
        missed.stream()
            .filter(change -> !change.isIn(Objects.requireNonNull(byId.get(change.basis().id()))))
            .toList(),
        deadline);
    return byId;
  }

  /** Returns a head per write: a remembered one if it is worth a try, else the stored one. */
  private List<Head> bases(List<Write> writes, Deadline deadline) {
    List<Head> bases = new ArrayList<>(writes.size());
    List<Integer> unknown = new ArrayList<>();
    for (Write write : writes) {
      Head head = heads.recall(write.id());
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

  private static List<Swap> swaps(List<Change> changes) {
    return changes.stream().map(Change::swap).toList();
  }

  private static boolean mustFetch(Write write, Head recalled) {
    return write instanceof Write.Check || !fits(write, recalled);
  }

  private static boolean fits(Write write, Head head) {
    return Objects.equals(write.expected(), head.mark());
  }

  private static boolean fits(Write write, Log newer) {
    return write.expected() == null ? newer.isAbsent() : newer.isUnchanged();
  }

  /** The first retry is free: it only makes up for a remembered head that was stale. */
  private static void checkTime(int tries, Deadline deadline) {
    if (tries > 1 && (deadline.hasPassed() || Thread.currentThread().isInterrupted())) {
      throw new StoreUnavailableException(
          "A write was not applied, as a cleanup or another writer undid each try at it");
    }
  }
}
