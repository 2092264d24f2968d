package dev.chord.engine;

import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.state.Draft;
import dev.chord.state.Lifetime;
import dev.chord.state.State;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The compare-and-set loop for one context: run the operations on a draft of the newest known
 * state, propose it, and on a conflict do so again. An answer that commits nothing, such as a
 * failed condition, is given only from a state that the store has shown during the call.
 */
public final class Committer {
  /** On a store that keeps objects, a write races this often before it queues. */
  private static final int DIRECT_ATTEMPTS = 8;

  private final Store store;
  private final Settings settings;
  private final States states;
  private final @Nullable StateCache cache;
  private final Effects effects;

  final Proposer proposer;
  final Lanes lanes;
  final Courier courier;
  final Contention contention;

  Committer(Store store, Settings settings, States states, Effects effects) {
    this.store = store;
    this.settings = settings;
    this.states = states;
    this.cache = states.cache();
    this.effects = effects;
    lanes = new Lanes(settings.queueLimit());
    proposer = new Proposer(settings, cache == null);
    courier = new Courier(store, states, proposer.writer());
    contention = new Contention(settings, states, courier, proposer);
  }

  /** Commits one operation. One that removes the context must come {@code alone}. */
  <T> T execute(String id, Function<Draft, T> operation, boolean alone) {
    for (int i = 0; cache == null && i < DIRECT_ATTEMPTS && !lanes.isBusy(id); i++) {
      State state = states.fetch(id, null, States.NO_DEADLINE);
      if (State.isClaimed(state)) {
        break;
      }
      Draft draft = proposer.draft(id, state);
      T result = operation.apply(draft);
      if (!draft.isDirty()) {
        return result;
      } else if (effects.mustExport(draft)) {
        break;
      } else if (store.commit(proposer.propose(draft).write(), States.NO_DEADLINE)
          instanceof Outcome.Done) {
        effects.committed(draft);
        return result;
      }
      effects.conflicted();
    }
    return executeInTurn(id, operation, alone);
  }

  /** Commits one operation, and never without the context's turn. */
  <T> T executeInTurn(String id, Function<Draft, T> operation, boolean alone) {
    Request<T> request = new Request<>(operation);
    execute(id, List.of(request), alone);
    return request.result();
  }

  /** Commits requests in order. If it returns, each holds its result or failure. */
  void execute(String id, List<? extends Request<?>> requests, boolean alone) {
    Deadline deadline = Deadline.after(settings.timeout());
    Lanes.Turn turn = lanes.enter(id, requests, alone, deadline);
    if (turn == null) {
      return;
    }
    List<? extends Request<?>> batch = turn.batch();
    try {
      if (turn.hasCompany()) {
        Shield.run(() -> commit(id, batch, deadline), deadline);
      } else {
        commit(id, batch, deadline);
      }
    } catch (Throwable e) {
      batch.forEach(request -> request.fail(e));
    } finally {
      turn.leave();
    }
  }

  private void commit(String id, List<? extends Request<?>> batch, Deadline deadline) {
    StateCache.Visit visit = cache == null ? null : cache.visit(id);
    boolean shown = visit == null || !visit.knowsAnything();
    State state = visit == null || shown ? states.fetch(id, null, deadline) : visit.state();
    if (visit != null) {
      Contention.takeBreakIfDue(visit);
    }
    try {
      Contention.Race race = contention.race(deadline);
      while (true) {
        state = race.ready(id, state);
        long start = System.nanoTime();
        Draft draft = run(id, state, batch);
        // Nothing may be exported, removed or refused on the word of the cache.
        if (!shown && (!draft.isDirty() || draft.history() == null || effects.mustExport(draft))) {
          State cached = state;
          state = states.fetch(id, cached, deadline);
          shown = true;
          if (state != cached) {
            continue;
          }
        }
        if (!draft.isDirty()) {
          contention.release(id, state, deadline);
          break;
        }
        effects.exportExpired(draft);
        Proposal proposal = proposer.propose(draft);
        if (visit != null) {
          visit.propose(proposal.after());
        }
        Courier.Receipt receipt = courier.send(proposal, deadline);
        state = receipt.state();
        shown = true;
        if (receipt.applied()) {
          state = sweep(proposal, state, deadline);
          learn(visit, state);
          effects.committed(draft);
          return;
        } else if (proposal.wasRemovedMeanwhile(state)) {
          run(id, null, batch);
          break;
        }
        effects.conflicted();
        race.lost(id, start);
        if (race.losses() > Contention.QUICK_RETRIES) {
          state = states.fetch(id, state, deadline);
        }
      }
      learn(visit, state);
    } catch (OutcomeUnknownException | CorruptDataException e) {
      effects.unsure(id);
      throw e;
    } finally {
      if (visit != null) {
        visit.propose(null);
      }
    }
  }

  private Draft run(String id, @Nullable State state, List<? extends Request<?>> batch) {
    Draft draft = proposer.draft(id, state);
    for (int i = 0; i < batch.size(); i++) {
      batch.get(i).run(draft);
    }
    return draft;
  }

  /** Removes the log that a recorded removal left. If that fails, cleanup will. */
  @Nullable State sweep(Proposal applied, @Nullable State state, Deadline deadline) {
    State after = applied.after();
    if (after == null || after.lifetime().kind() != Lifetime.Kind.GONE) {
      return state;
    }
    try {
      Outcome outcome = store.commit(Proposal.removal(applied.id(), after).write(), deadline);
      return outcome instanceof Outcome.Done ? null : state;
    } catch (RuntimeException e) {
      Logs.debug("A deleted context's log is left for cleanup", e);
      return state;
    }
  }

  private static void learn(StateCache.@Nullable Visit visit, @Nullable State state) {
    if (visit != null) {
      visit.learn(state);
    }
  }
}
