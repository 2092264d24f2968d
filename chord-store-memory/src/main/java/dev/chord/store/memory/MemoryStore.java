package dev.chord.store.memory;

import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent map of immutable logs. Reads take no lock. A transaction first swaps each of its
 * logs for a {@link Pending} pair, and one flag then turns all of them from old to new at once.
 */
final class MemoryStore implements Store {
  private record Pending(@Nullable Link before, @Nullable Link after, AtomicBoolean committed) {
    @Nullable Link visible() {
      return committed.get() ? after : before;
    }
  }

  /** The values are {@link Link}s and {@link Pending}s. */
  private final ConcurrentHashMap<String, Object> logs = new ConcurrentHashMap<>();

  private final List<HintListener> listeners = new CopyOnWriteArrayList<>();
  private final ReentrantLock transaction = new ReentrantLock();
  private final @Nullable Bound bound;
  private volatile boolean closed;

  MemoryStore(@Nullable Bound bound) {
    this.bound = bound;
  }

  @Override
  public Set<Capability> capabilities() {
    Set<Capability> all =
        EnumSet.of(Capability.KEEPS_OBJECTS, Capability.TRANSACTIONS, Capability.HINTS);
    if (bound != null) {
      all.add(Capability.BOUNDED);
    }
    return all;
  }

  @Override
  public Log read(String id, @Nullable Mark known, Deadline deadline) {
    if (bound != null) {
      bound.used(id);
    }
    return Link.since(head(id), known);
  }

  /** Scans, cleanup and polling read this way, and are no sign that a context is of use. */
  @Override
  public List<Log> readEach(List<Query> queries, Deadline deadline) {
    return queries.stream().map(query -> Link.since(head(query.id()), query.known())).toList();
  }

  private @Nullable Link head(String id) {
    Object value = logs.get(id);
    checkOpen();
    return value instanceof Pending pending ? pending.visible() : (Link) value;
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    while (true) {
      Object value = logs.get(write.id());
      checkOpen();
      if (value instanceof Pending) {
        awaitTransaction();
        continue;
      }
      Link head = (Link) value;
      if (!Link.isAt(head, write.expected())) {
        return new Outcome.Conflict(Link.since(head, write.expected()));
      }
      Link next = Link.after(write, head);
      if (next == head) {
        return Outcome.DONE;
      } else if (swap(write.id(), head, next)) {
        changed(write.id());
        return Outcome.DONE;
      }
    }
  }

  @SuppressWarnings("LockNotBeforeTry") // Getting the lock is all that is wanted.
  private void awaitTransaction() {
    transaction.lock();
    transaction.unlock();
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    checkOpen();
    AtomicBoolean committed = new AtomicBoolean();
    List<Pending> held = new ArrayList<>(writes.size());
    transaction.lock();
    try {
      for (Write write : writes) {
        Link head = (Link) logs.get(write.id());
        Pending pending = new Pending(head, Link.after(write, head), committed);
        if (!Link.isAt(head, write.expected()) || !swap(write.id(), head, pending)) {
          return new Outcome.Conflict(Log.absent());
        }
        held.add(pending);
      }
      committed.set(true);
    } finally {
      for (int i = 0; i < held.size(); i++) {
        swap(writes.get(i).id(), held.get(i), held.get(i).visible());
      }
      transaction.unlock();
    }
    writes.stream().filter(each -> !(each instanceof Write.Check)).forEach(w -> changed(w.id()));
    return Outcome.DONE;
  }

  private boolean swap(String id, @Nullable Object expected, @Nullable Object next) {
    if (expected == null) {
      return next == null || logs.putIfAbsent(id, next) == null;
    }
    return next == null ? logs.remove(id, expected) : logs.replace(id, expected, next);
  }

  private void changed(String id) {
    if (bound != null) {
      bound.account(id, () -> head(id));
    }
    if (!listeners.isEmpty()) {
      listeners.forEach(listener -> listener.changed(id));
    }
  }

  @Override
  public void purge(String id, Deadline deadline) {
    Link head = head(id);
    while (head != null && !logs.remove(id, head)) {
      head = head(id);
    }
    changed(id);
  }

  @Override
  public Iterator<String> scan(String prefix) {
    checkOpen();
    return logs.keySet().stream().filter(id -> id.startsWith(prefix)).iterator();
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    listeners.add(listener);
    return () -> listeners.remove(listener);
  }

  @Override
  public Optional<String> nextEviction() {
    return bound == null ? Optional.empty() : bound.nextEviction();
  }

  private void checkOpen() {
    if (closed) {
      throw new StoreException("The memory store is closed");
    }
  }

  @Override
  public void close() {
    closed = true;
    logs.clear();
    listeners.clear();
  }
}
