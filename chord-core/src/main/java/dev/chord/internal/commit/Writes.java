package dev.chord.internal.commit;

import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.CorruptDataException;
import dev.chord.internal.codec.OutlineDecoder;
import dev.chord.internal.edit.PlannedEdit;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.StateKeeping;
import dev.chord.internal.storage.StateKeeping.Visit;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The compare-and-set loop for one context: run the operations on a draft of the newest known
 * state, commit it, and on a conflict do so again.
 */
public record Writes(
    Calls calls,
    Settings settings,
    States states,
    StateKeeping keeping,
    Lanes lanes,
    Contention contention,
    CommitPipeline pipeline,
    Evictor evictor) {
  /** On a store that never waits, a write races this often before it queues. */
  private static final int DIRECT_ATTEMPTS = 8;

  public Commit write(String id, Edit edit) {
    PlannedEdit planned = PlannedEdit.of(edit);
    return calls.areObserved()
        ? calls.run(planned.kind(), id, () -> write(id, planned))
        : write(id, planned);
  }

  private Commit write(String id, PlannedEdit edit) {
    Function<Draft, Commit> operation = prepare(id, edit);
    return edit.callsOut() ? executeInTurn(id, operation, false) : execute(id, operation, false);
  }

  /** Checks and copies an edit's input, on the caller's thread. */
  public Function<Draft, Commit> prepare(String id, PlannedEdit edit) {
    calls.check(id);
    State like = edit.kind() == Operation.SET ? keeping.peek(id, states) : null;
    return edit.prepare(settings.binding(), ObjectValue.of(like == null ? null : like.head()));
  }

  /**
   * Commits an operation on a checked id. One that may remove the context must come {@code alone}.
   */
  public <T> T execute(String id, Function<Draft, T> operation, boolean alone) {
    calls.checkWritable();
    for (int i = 0; !keeping.waits() && i < DIRECT_ATTEMPTS && !lanes.isBusy(id); i++) {
      Draft draft = pipeline.draft(id, states.fetch(id, null, States.NO_DEADLINE));
      if (State.isClaimed(draft.base()) || pipeline.exports(draft)) {
        break;
      }
      T result = operation.apply(draft);
      if (!draft.isDirty()
          || pipeline.commit(draft, Visit.UNCACHED, States.NO_DEADLINE).applied()) {
        evictor.run();
        return result;
      }
    }
    return executeInTurn(id, operation, alone);
  }

  /**
   * Commits an operation, always with the context's turn. That is for the user's code: a write to
   * the context from within it is refused, and slow code does not race.
   */
  public <T> T executeInTurn(String id, Function<Draft, T> operation, boolean alone) {
    Request<T> request = new Request<>(operation);
    executeAll(id, List.of(request), alone);
    return request.result();
  }

  /**
   * Tries once to commit Chord's own change to a state, unless the context is busy. It waits for no
   * turn and throws nothing, so a read may call it from anywhere.
   *
   * @return whether the store now has a newer state
   */
  public boolean tryOnce(String id, State state, Consumer<Draft> change) {
    Lanes.Turn turn = lanes.tryEnter(id);
    if (turn == null) {
      return false;
    }
    try {
      Draft draft = pipeline.draft(id, state);
      change.accept(draft);
      if (draft.isDirty()) {
        pipeline.commit(draft, keeping.visit(id), Deadline.after(settings.timeout()));
      }
      return draft.isDirty();
    } catch (ChordException e) {
      Logs.debug("A read could not tidy " + Values.quote(id), e);
      return false;
    } finally {
      turn.leave();
    }
  }

  /**
   * Commits an operation that at most removes the context, and looks at none of its data. It
   * fetches the data only for the exporter, or to claim a context on which it keeps losing.
   */
  public <T> T remove(String id, Function<Draft, T> operation) {
    calls.checkWritable();
    if (!keeping.waits()) {
      return execute(id, operation, true);
    }
    Request<T> request = new Request<>(operation);
    List<Request<T>> batch = List.of(request);
    Deadline deadline = Deadline.after(settings.timeout());
    Lanes.Turn turn = Objects.requireNonNull(lanes.enter(id, batch, true, deadline));
    try {
      if (!removeByOutline(id, batch, deadline)) {
        commit(id, batch, deadline);
      }
    } finally {
      keeping.forget(id);
      turn.leave();
    }
    return request.result();
  }

  private boolean removeByOutline(String id, List<? extends Request<?>> batch, Deadline deadline) {
    State state =
        states.outlineEach(List.of(id), OutlineDecoder.SHORT, states.fair(deadline)).get(0);
    for (int i = 0; i <= Contention.QUICK_RETRIES; i++) {
      Draft draft = run(id, state, batch);
      if (!draft.isDirty()) {
        pipeline.commitNothing(List.of(id), deadline);
        return true;
      } else if (pipeline.exports(draft)) {
        return false;
      }
      CommitSender.Receipt receipt = pipeline.commit(draft, Visit.UNCACHED, deadline);
      if (receipt.removedByAnother()) {
        run(id, null, batch);
      }
      if (receipt.applied() || receipt.removedByAnother()) {
        return true;
      }
      state = receipt.state();
    }
    return false;
  }

  /** Commits requests in order. If it returns, each holds its result or failure. */
  public void executeAll(String id, List<? extends Request<?>> requests, boolean alone) {
    calls.checkWritable();
    Deadline deadline = Deadline.after(settings.timeout());
    Lanes.Turn turn = lanes.enter(id, requests, alone, deadline);
    if (turn == null) {
      evictor.run();
      return;
    }
    List<? extends Request<?>> batch = turn.batch();
    try {
      if (turn.hasCompany()) {
        InterruptGuard.run(() -> commit(id, batch, deadline), deadline);
      } else {
        commit(id, batch, deadline);
      }
    } catch (Throwable e) {
      if (e instanceof CorruptDataException) {
        keeping.forget(id);
      }
      batch.forEach(request -> request.fail(e));
    } finally {
      turn.leave();
    }
    evictor.run();
  }

  private void commit(String id, List<? extends Request<?>> batch, Deadline deadline) {
    Visit visit = keeping.visit(id);
    boolean fromCache = visit.knowsAnything();
    State state = fromCache ? visit.state() : states.fetch(id, null, deadline);
    Contention.takeBreakIfDue(visit);
    for (Contention.Race race = contention.race(deadline); ; ) {
      state = race.ready(id, state);
      long start = System.nanoTime();
      Draft draft = run(id, state, batch);
      // The cache may be stale: read the store before an export, a delete or a refusal.
      if (fromCache && (!draft.isDirty() || draft.history() == null || pipeline.exports(draft))) {
        fromCache = false;
        state = states.fetch(id, state, deadline);
        if (state != draft.base()) {
          continue;
        }
      }
      if (!draft.isDirty()) {
        contention.release(id, state, deadline);
        visit.learn(state);
        if (batch.stream().anyMatch(request -> request.failure() == null)) {
          pipeline.commitNothing(List.of(id), deadline);
        }
        return;
      }
      CommitSender.Receipt receipt = pipeline.commit(draft, visit, deadline);
      if (receipt.applied()) {
        return;
      } else if (receipt.removedByAnother()) {
        run(id, null, batch);
        return;
      }
      fromCache = false;
      race.lost(id, start);
      state =
          race.losses() > Contention.QUICK_RETRIES
              ? states.fetch(id, receipt.state(), deadline)
              : receipt.state();
    }
  }

  private Draft run(String id, @Nullable State state, List<? extends Request<?>> batch) {
    Draft draft = pipeline.draft(id, state);
    for (int i = 0; i < batch.size(); i++) {
      batch.get(i).run(draft);
    }
    return draft;
  }
}
