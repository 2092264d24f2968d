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
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import javax.sql.DataSource;

/**
 * Runs transactions, and tells the failures that changed nothing from those that may have.
 *
 * <p>JDBC runs on workers that are never interrupted, while the caller only waits. A driver that is
 * blocked on its socket heeds neither a deadline nor an interrupt, and one that is interrupted in a
 * file read loses the file.
 */
final class Database {
  interface Work<T> {
    T run(Sql sql) throws SQLException;
  }

  private final DataSource source;
  private final Runnable release;
  private final AtomicBoolean closed = new AtomicBoolean();
  private final ExecutorService workers =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "chord-jdbc");
            thread.setDaemon(true);
            return thread;
          });

  Database(DataSource source, Runnable release) {
    this.source = source;
    this.release = release;
  }

  <T> T query(Deadline deadline, Work<T> work) {
    return onWorker(
        deadline,
        new AtomicBoolean(),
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
    AtomicBoolean decided = new AtomicBoolean();
    return onWorker(deadline, decided, () -> transaction(deadline, decided, work));
  }

  private boolean transaction(Deadline deadline, AtomicBoolean decided, Work<Boolean> work) {
    boolean committing = false;
    try (Connection connection = source.getConnection();
        Sql sql = new Sql(connection, deadline)) {
      connection.setAutoCommit(false);
      try {
        committing = work.run(sql) && decided.compareAndSet(false, true);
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

  /**
   * Waits for a worker, until the deadline or an interrupt.
   *
   * @param decided set by whoever is first: the worker as it commits, or the caller as it gives up
   */
  private <T> T onWorker(Deadline deadline, AtomicBoolean decided, Supplier<T> attempt) {
    try {
      return workers
          .submit(() -> retrying(decided, attempt))
          .get(deadline.remainingMillis(), TimeUnit.MILLISECONDS);
    } catch (RejectedExecutionException e) {
      throw new StoreException("The JDBC store is closed");
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw giveUp(decided, "The wait for the database was interrupted");
    } catch (TimeoutException e) {
      throw giveUp(decided, "The database did not answer in time");
    }
  }

  private static ChordException giveUp(AtomicBoolean decided, String why) {
    return decided.compareAndSet(false, true)
        ? new StoreUnavailableException(why)
        : new OutcomeUnknownException(why);
  }

  /** Waits out locks and a busy pool, each of which has a short timeout of its own. */
  private <T> T retrying(AtomicBoolean decided, Supplier<T> attempt) {
    while (true) {
      try {
        return attempt.get();
      } catch (Busy busy) {
        if (decided.get() || closed.get()) {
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
      workers.shutdown();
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
