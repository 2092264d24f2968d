package com.example.chord.jdbc;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Paging;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps each log as rows of entries, guarded by one row for its head. Thread-safe. */
final class JdbcStore implements Store {
  private static final Duration PAGE_TIMEOUT = Duration.ofSeconds(30);
  private static final int PAGE_SIZE = 500;

  private final Database database;
  private final Tables tables;

  JdbcStore(Database database, String namespace, Deadline deadline) {
    this.database = database;
    tables = new Tables(namespace);
    database.change(deadline, Tables::create);
  }

  @Override
  public Set<Capability> capabilities() {
    return Set.of(Capability.TRANSACTIONS, Capability.UNIQUE_SCAN);
  }

  @Override
  public Log read(String id, @Nullable Mark known, Deadline deadline) {
    return database.query(deadline, sql -> tables.read(sql, id, known));
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    Outcome outcome = commitAtomically(List.of(write), deadline);
    return outcome instanceof Outcome.Conflict
        ? new Outcome.Conflict(read(write.id(), write.expected(), deadline))
        : outcome;
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    // All transactions lock their heads in the same order, so none can deadlock.
    List<Write> ordered = writes.stream().sorted(Comparator.comparing(Write::id)).toList();
    try {
      return database.change(deadline, sql -> applyAll(sql, ordered))
          ? Outcome.DONE
          : new Outcome.Conflict(Log.absent());
    } catch (OutcomeUnknownException inDoubt) {
      return new Outcome.Unknown(inDoubt);
    }
  }

  private boolean applyAll(Sql sql, List<Write> writes) throws SQLException {
    for (Write write : writes) {
      if (!apply(sql, write)) {
        return false;
      }
    }
    return true;
  }

  private boolean apply(Sql sql, Write write) throws SQLException {
    String id = write.id();
    if (!tables.lockHead(sql, id, write.expected())) {
      return false;
    }
    if (write instanceof Write.Replace) {
      tables.deleteEntries(sql, id);
    }
    Entry entry = write.entry();
    if (entry != null) {
      tables.append(sql, id, entry);
    } else if (write instanceof Write.Delete || write.expected() == null) {
      // A check for absence must give back the row that it took as its lock.
      tables.deleteLog(sql, id);
    }
    return true;
  }

  @Override
  public Iterator<String> scan(String prefix) {
    return Paging.after(
        last ->
            database.query(
                Deadline.after(PAGE_TIMEOUT), sql -> tables.ids(sql, prefix, last, PAGE_SIZE)));
  }

  @Override
  public void purge(String id, Deadline deadline) {
    database.change(
        deadline,
        sql -> {
          tables.deleteLog(sql, id);
          return true;
        });
  }

  @Override
  public void close() {
    database.close();
  }
}
