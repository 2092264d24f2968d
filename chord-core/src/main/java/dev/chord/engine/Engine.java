package dev.chord.engine;

import dev.chord.ChordObserver;
import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.Stats;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.CorruptDataException;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.state.Draft;
import dev.chord.state.State;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One instance's parts, and the way in for every operation on a single context. */
public final class Engine {
  public final Store store;
  public final Settings settings;
  public final States states;
  public final Effects effects;
  public final Hints hints;
  public final Telemetry telemetry;
  public final Reads reads;
  public final Batches batches;
  public final Transactions transactions;
  public final Threads threads = new Threads();

  final Counters counters = new Counters();
  final Committer committer;
  final Evictor evictor;

  private volatile boolean closed;

  public Engine(Store store, Settings settings, List<ChordObserver> observers) {
    this.store = store;
    this.settings = settings;
    telemetry = new Telemetry(observers);
    states = new States(store, settings);
    effects = new Effects(settings, states.cache(), counters);
    hints = new Hints(store, settings, effects, states.cache());
    committer = new Committer(store, settings, states, effects);
    evictor = new Evictor(store, settings, states, effects, counters);
    reads = new Reads(this);
    batches = new Batches(this);
    transactions = new Transactions(this);
    if (settings.nearReads() != null && states.cache() != null) {
      hints.start();
    }
  }

  public Commit write(String id, Edit edit) {
    if (telemetry.isOff()) {
      return commit(id, edit);
    }
    return telemetry.observe(PlannedEdit.of(edit).kind(), id, () -> commit(id, edit));
  }

  private Commit commit(String id, Edit edit) {
    Function<Draft, Commit> operation = prepare(id, edit);
    return PlannedEdit.of(edit).callsOut() ? executeInTurn(id, operation) : execute(id, operation);
  }

  /**
   * Commits an operation that calls the user's code. It always takes the context's turn, so that a
   * write to that context from within is refused, and slow code does not race.
   */
  public <T> T executeInTurn(String id, Function<Draft, T> operation) {
    checkOpen();
    transactions.checkOutside();
    T result = committer.executeInTurn(id, operation, false);
    evictor.run();
    return result;
  }

  /** Checks and copies an edit's input, on the caller's thread. */
  public Function<Draft, Commit> prepare(String id, Edit edit) {
    check(id);
    PlannedEdit planned = PlannedEdit.of(edit);
    State like = planned.wantsTemplate() ? states.peek(id) : null;
    ObjectValue template = like == null ? ObjectValue.EMPTY : ObjectValue.of(like.head());
    return planned.prepare(settings.rules().limits(), template);
  }

  /** Commits an operation on a checked id. It may share its commit, so it must not remove. */
  public <T> T execute(String id, Function<Draft, T> operation) {
    return execute(id, operation, false);
  }

  <T> T execute(String id, Function<Draft, T> operation, boolean alone) {
    transactions.checkOutside();
    T result = committer.execute(id, operation, alone);
    evictor.run();
    return result;
  }

  /** Commits requests together. If it returns, each holds its own result or failure. */
  public void execute(String id, List<? extends Request<?>> requests) {
    checkOpen();
    transactions.checkOutside();
    committer.execute(id, requests, false);
    evictor.run();
  }

  /** Commits an operation that may remove the context. */
  public <T> T executeAlone(String id, Function<Draft, T> operation) {
    return execute(id, operation, true);
  }

  /** Deletes a context whatever it holds, even if that cannot be read. */
  public boolean delete(String id) {
    try {
      return executeAlone(id, Engine::removing);
    } catch (CorruptDataException damaged) {
      store.purge(id, Deadline.after(settings.timeout()));
      effects.unsure(id);
      return true;
    }
  }

  /** Commits an operation in place of a context that was found damaged. */
  public <T> T replaceDamaged(String id, Function<Draft, T> operation) {
    delete(id);
    return execute(id, operation);
  }

  /** The operation that deletes, and says whether there was a context. */
  public static boolean removing(Draft draft) {
    boolean existed = draft.context() != null;
    draft.remove(false);
    return existed;
  }

  public boolean keepsObjects() {
    return states.cache() == null;
  }

  /** Runs an operation on one context, observed and with its id checked. */
  public <T> T run(Operation operation, String id, Supplier<T> body) {
    return telemetry.observe(
        operation,
        id,
        () -> {
          check(id);
          return body.get();
        });
  }

  /** Runs an operation on many contexts, observed. */
  public <T> T run(Operation operation, Supplier<T> body) {
    return telemetry.observe(
        operation,
        null,
        () -> {
          checkOpen();
          return body.get();
        });
  }

  /** Throws if the instance is closed or the id is not one. */
  public void check(@Nullable String id) {
    checkOpen();
    if (id == null || id.isEmpty()) {
      throw new InvalidInputException("An id must not be " + (id == null ? "null" : "empty"));
    }
    int most = settings.maxIdBytes();
    if (id.length() > most / 3 && (id.length() > most || Values.utf8Length(id) > most)) {
      throw new InvalidInputException(
          "The id " + Values.quote(id) + " is longer than the limit of " + most + " bytes");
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

  public boolean isClosed() {
    return closed;
  }

  public Stats stats() {
    return counters.snapshot();
  }

  /** Stops the threads and hints. The store is left to whoever opened it. */
  public void close() {
    closed = true;
    hints.close();
    threads.close(settings.timeout());
    StateCache cache = states.cache();
    if (cache != null) {
      cache.clear();
    }
  }
}
