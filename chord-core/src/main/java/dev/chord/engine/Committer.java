package dev.chord.engine;

import dev.chord.api.CorruptDataException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Outcome;
import dev.chord.spi.Store;
import dev.chord.spi.Write;
import dev.chord.state.Draft;
import dev.chord.state.Lifetime;
import dev.chord.state.State;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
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

  /** Tells this instance's commits from all others. */
  private final long writer = ThreadLocalRandom.current().nextLong();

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
    courier = new Courier(store, states, writer);
    contention = new Contention(settings, states, courier, writer);
  }

  /** Commits one operation. One that removes the context must come {@code alone}. */
  <T> T execute(String id, Function<Draft, T> operation, boolean alone) {
    for (int i = 0; cache == null && i < DIRECT_ATTEMPTS && !lanes.isBusy(id); i++) {
      Draft draft = draft(id, states.fetch(id, null, States.NO_DEADLINE));
      T result = operation.apply(draft);
      if (!draft.isDirty()) {
        return result;
      } else if (effects.mustExport(draft)) {
        break;
      } else if (store.commit(propose(draft).write(), States.NO_DEADLINE) instanceof Outcome.Done) {
        effects.committed(draft);
        return result;
      }
      effects.conflicted();
    }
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
      for (int losses = 0; ; ) {
        state = contention.awaitClaim(id, state, deadline);
        long start = losses == 0 ? 0 : System.nanoTime();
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
        Proposal proposal = propose(draft);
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
        } else if (wasRemovedMeanwhile(proposal, state)) {
          run(id, null, batch);
          break;
        }
        effects.conflicted();
        state = regroup(id, state, ++losses, System.nanoTime() - start, deadline);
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
    Draft draft = draft(id, state);
    for (int i = 0; i < batch.size(); i++) {
      batch.get(i).run(draft);
    }
    return draft;
  }

  /** Backs off, and after several losses claims the context. Returns the state to try with. */
  private @Nullable State regroup(
      String id, @Nullable State state, int losses, long attemptNanos, Deadline deadline) {
    for (int tries = losses; ; tries++) {
      Contention.backOff(id, tries, deadline);
      if (tries > Contention.QUICK_RETRIES) {
        state = contention.awaitClaim(id, states.fetch(id, state, deadline), deadline);
      }
      if (cache == null || state == null || losses < Contention.LOSSES_BEFORE_CLAIM) {
        return state;
      }
      Courier.Receipt receipt = contention.claim(id, state, attemptNanos, deadline);
      state = receipt.state();
      if (receipt.applied()) {
        return state;
      }
    }
  }

  /**
   * A delete that finds another log answers as of the moment when there was none. Trying again
   * could remove a second context, had the back end resent the first delete unnoticed.
   */
  static boolean wasRemovedMeanwhile(Proposal proposal, @Nullable State now) {
    State before = proposal.before();
    return proposal.write() instanceof Write.Delete
        && before != null
        && (now == null || now.journal().lineage() != before.journal().lineage());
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

  Draft draft(String id, @Nullable State state) {
    return new Draft(id, state, settings.rules(), settings.clock().millis());
  }

  Proposal propose(Draft draft) {
    return cache == null ? Proposal.holding(draft) : Proposal.encoding(draft, writer, 0);
  }
}
