package dev.chord.internal.runtime;

import dev.chord.Operation;
import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.value.Values;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What every call on an instance goes through: its checks, and the observers. */
public final class Calls {
  private final int maxIdBytes;
  private final Telemetry telemetry;
  private final ThreadLocal<@Nullable Boolean> inTransaction = new ThreadLocal<>();

  /** Spares ordinary writes the thread-local while there is no transaction at all. */
  private final AtomicInteger transactions = new AtomicInteger();

  private volatile boolean closed;

  public Calls(int maxIdBytes, Telemetry telemetry) {
    this.maxIdBytes = maxIdBytes;
    this.telemetry = telemetry;
  }

  /** Lets a hot path skip even the making of a lambda. */
  public boolean areObserved() {
    return !telemetry.isOff();
  }

  /** Runs an operation on one context, observed and with its id checked. */
  public <T> T run(Operation operation, String id, Supplier<T> body) {
    return observe(operation, id, () -> check(id), body);
  }

  /** Runs an operation on many contexts, observed. */
  public <T> T run(Operation operation, Supplier<T> body) {
    return observe(operation, null, this::checkOpen, body);
  }

  private <T> T observe(
      Operation operation, @Nullable String id, Runnable check, Supplier<T> body) {
    Telemetry.Started started = telemetry.start(operation, id);
    try {
      check.run();
      T result = body.get();
      started.end(null);
      return result;
    } catch (Throwable e) {
      started.end(e);
      throw e;
    }
  }

  /** Throws if the instance is closed or the id is not one. */
  public void check(@Nullable String id) {
    checkOpen();
    if (id == null || id.isEmpty()) {
      throw new InvalidInputException("An id must not be " + (id == null ? "null" : "empty"));
    }
    if (id.length() > maxIdBytes / 3
        && (id.length() > maxIdBytes || Values.utf8Length(id) > maxIdBytes)) {
      throw new InvalidInputException(
          "The id " + Values.quote(id) + " is longer than the limit of " + maxIdBytes + " bytes");
    }
    for (int i = 0; i < id.length(); i++) {
      if (Character.isSurrogate(id.charAt(i)) && Values.isLoneSurrogate(id, i)) {
        throw new InvalidInputException("An id must be valid Unicode; char " + i + " is not");
      }
    }
  }

  public void checkOpen() {
    if (closed) {
      throw new ChordException("This Chord is closed");
    }
  }

  public void close() {
    closed = true;
  }

  public <T> T asTransaction(Supplier<T> function) {
    transactions.incrementAndGet();
    inTransaction.set(true);
    try {
      return function.get();
    } finally {
      inTransaction.remove();
      transactions.decrementAndGet();
    }
  }

  public boolean isInTransaction() {
    return transactions.get() > 0 && inTransaction.get() != null;
  }

  /** A write that bypassed a transaction would be repeated with it, and never rolled back. */
  public void checkWritable() {
    checkOpen();
    if (isInTransaction()) {
      throw new ChordException("Within a transaction, write through the Transaction it was given");
    }
  }
}
