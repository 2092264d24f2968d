package dev.chord.tck;

import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.HintListener;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;

/** A correct store of bytes with every optional method, made to be broken by overriding. */
class HeapStore implements Store {
  /** What the stores of one namespace share; it is also their lock. */
  static final class Server {
    final Map<String, List<byte[]>> logs = new HashMap<>();
    final List<HintListener> listeners = new CopyOnWriteArrayList<>();
    final RemoteStore.Wire wire;

    Server(RemoteStore.Wire wire) {
      this.wire = wire;
    }
  }

  final Server server;
  volatile boolean closed;

  HeapStore(Server server) {
    this.server = server;
  }

  String key(String id) {
    return id;
  }

  List<Entry> log(String id) {
    if (closed) {
      throw new StoreException("The store is closed");
    }
    synchronized (server) {
      return server.logs.getOrDefault(key(id), List.of()).stream()
          .map(bytes -> Entry.parse(id, bytes))
          .toList();
    }
  }

  boolean same(Mark a, Mark b) {
    return Objects.equals(a, b);
  }

  boolean accepts(Write write) {
    List<Entry> log = log(write.id());
    return same(log.isEmpty() ? null : log.get(log.size() - 1).mark(), write.expected());
  }

  void apply(Write write) {
    String key = key(write.id());
    if (write instanceof Write.Append append) {
      server
          .logs
          .computeIfAbsent(key, unused -> new ArrayList<>())
          .add(append.entry().bytes().clone());
    } else if (write instanceof Write.Replace replace) {
      server.logs.put(key, new ArrayList<>(List.of(replace.entry().bytes().clone())));
    } else if (write instanceof Write.Delete) {
      server.logs.remove(key);
    }
  }

  void hint(Write write) {
    if (!(write instanceof Write.Check)) {
      server.listeners.forEach(listener -> listener.changed(write.id()));
    }
  }

  @Override
  public Log read(String id, Mark known, Deadline deadline) {
    List<Entry> log = log(id);
    int next = log.size();
    while (next > 0 && !same(log.get(next - 1).mark(), known)) {
      next--;
    }
    if (next == log.size()) {
      return log.isEmpty() ? Log.absent() : Log.unchanged();
    }
    return Log.of(log.subList(next, log.size()));
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    synchronized (server) {
      if (!accepts(write)) {
        return new Outcome.Conflict(read(write.id(), write.expected(), deadline));
      }
      apply(write);
    }
    hint(write);
    return Outcome.DONE;
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    synchronized (server) {
      if (!writes.stream().allMatch(this::accepts)) {
        return new Outcome.Conflict(Log.absent());
      }
      writes.forEach(this::apply);
    }
    writes.forEach(this::hint);
    return Outcome.DONE;
  }

  @Override
  public Iterator<String> scan(String prefix) {
    return ids(prefix).iterator();
  }

  List<String> ids(String prefix) {
    synchronized (server) {
      return server.logs.keySet().stream().filter(id -> id.startsWith(prefix)).sorted().toList();
    }
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.TRANSACTIONS, Capability.HINTS, Capability.UNIQUE_SCAN);
  }

  @Override
  public AutoCloseable listen(HintListener listener, Deadline deadline) {
    server.listeners.add(listener);
    return () -> server.listeners.remove(listener);
  }

  @Override
  public void purge(String id, Deadline deadline) {
    synchronized (server) {
      server.logs.remove(key(id));
    }
  }

  @Override
  public void close() {
    closed = true;
  }
}
