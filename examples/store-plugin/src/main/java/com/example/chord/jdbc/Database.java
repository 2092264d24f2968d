package com.example.chord.jdbc;

import dev.chord.api.ChordException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLTransientException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import javax.sql.DataSource;

/** Runs transactions, and tells the failures that changed nothing from those that may have. */
final class Database {
  interface Work<T> {
    T run(Sql sql) throws SQLException;
  }

  private final DataSource source;
  private final Runnable release;
  private final AtomicBoolean closed = new AtomicBoolean();

  Database(DataSource source, Runnable release) {
    this.source = source;
    this.release = release;
  }

  <T> T query(Deadline deadline, Work<T> work) {
    return retrying(
        deadline,
        () -> {
          try (Connection connection = source.getConnection();
              Sql sql = new Sql(connection, deadline)) {
            return work.run(sql);
          } catch (SQLException e) {
            throw certain(e);
          }
        });
  }

  /**
   * Commits the work if it returns true, and rolls it back otherwise.
   *
   * @throws OutcomeUnknownException if it failed once the commit was on its way
   */
  boolean change(Deadline deadline, Work<Boolean> work) {
    return retrying(deadline, () -> transaction(deadline, work));
  }

  private boolean transaction(Deadline deadline, Work<Boolean> work) {
    boolean committing = false;
    try (Connection connection = source.getConnection();
        Sql sql = new Sql(connection, deadline)) {
      connection.setAutoCommit(false);
      try {
        committing = work.run(sql);
      } finally {
        if (committing) {
          connection.commit();
        } else {
          connection.rollback();
        }
      }
      return committing;
    } catch (SQLException e) {
      throw committing
          ? new OutcomeUnknownException("A commit was not confirmed: " + describe(e))
          : certain(e);
    }
  }

  /** Waits out locks and a busy pool, each of which has a short timeout of its own. */
  private <T> T retrying(Deadline deadline, Supplier<T> attempt) {
    while (true) {
      if (closed.get()) {
        throw new StoreException("The JDBC store is closed");
      }
      try {
        return attempt.get();
      } catch (Busy busy) {
        if (deadline.hasPassed() || Thread.currentThread().isInterrupted()) {
          throw new StoreUnavailableException("The database stayed busy: " + busy.getMessage());
        }
      }
    }
  }

  private static ChordException certain(SQLException e) {
    if (e instanceof SQLTransientException || "08001".equals(e.getSQLState())) {
      return new Busy(describe(e));
    }
    String message = "The database failed: " + describe(e);
    return e instanceof SQLNonTransientConnectionException
        ? new StoreUnavailableException(message)
        : new StoreException(message);
  }

  /** A driver's own message can quote a row or the URL, so it is neither shown nor chained. */
  private static String describe(SQLException e) {
    return e.getClass().getSimpleName() + ", SQL state " + e.getSQLState();
  }

  void close() {
    if (!closed.getAndSet(true)) {
      release.run();
    }
  }

  private static final class Busy extends StoreException {
    private static final long serialVersionUID = 1L;

    Busy(String message) {
      super(message);
    }
  }
}
