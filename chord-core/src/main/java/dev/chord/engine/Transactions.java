package dev.chord.engine;

import dev.chord.Transaction;
import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.state.Draft;
import dev.chord.state.State;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs a function over several contexts: takes their lanes in order, reads them, has the store
 * confirm that all those heads hold at one moment, runs the function, and commits if they still do.
 */
public final class Transactions {
  private final Engine engine;
  private final ThreadLocal<@Nullable Boolean> inside = new ThreadLocal<>();

  /** Spares ordinary writes the thread-local while there is no transaction at all. */
  private final AtomicInteger running = new AtomicInteger();

  Transactions(Engine engine) {
    this.engine = engine;
  }

  public boolean isInside() {
    return running.get() > 0 && inside.get() != null;
  }

  /** A write that bypassed the transaction would be repeated with it, and never rolled back. */
  public void checkOutside() {
    if (isInside()) {
      throw new ChordException("Within a transaction, write through the Transaction it was given");
    }
  }

  public <T> T run(Collection<String> named, Function<? super Transaction, ? extends T> body) {
    Objects.requireNonNull(body, "body");
    named.forEach(engine::check);
    checkOutside();
    List<String> ids = List.copyOf(new TreeSet<>(named));
    if (ids.isEmpty()) {
      throw new InvalidInputException("A transaction must name a context");
    } else if (ids.size() > 1 && !engine.store.capabilities().contains(Capability.TRANSACTIONS)) {
      throw new StoreException("This store cannot commit several contexts atomically");
    }
    Deadline deadline = Deadline.after(engine.settings.timeout());
    List<Lanes.Turn> turns = new ArrayList<>();
    T result;
    try {
      for (String id : ids) {
        turns.add(
            Objects.requireNonNull(engine.committer.lanes.enter(id, List.of(), true, deadline)));
      }
      result = commit(ids, body, deadline);
    } catch (OutcomeUnknownException e) {
      ids.forEach(engine.effects::unsure);
      throw e;
    } finally {
      turns.forEach(Lanes.Turn::leave);
    }
    engine.evictor.run();
    return result;
  }

  private <T> T commit(
      List<String> ids, Function<? super Transaction, ? extends T> body, Deadline deadline) {
    Contention.Race race = engine.committer.contention.race(deadline);
    while (true) {
      List<@Nullable State> states = engine.states.readEach(ids, deadline);
      // Claims are held in id order only: one left from a lost attempt would block the very rival
      // whom this attempt waits for.
      for (int i = 1; i < ids.size(); i++) {
        states.set(i, engine.committer.contention.withdraw(ids.get(i), states.get(i), deadline));
      }
      states.set(0, race.ready(ids.get(0), states.get(0)));
      // The first claim has to last while the others are won, so that time counts too.
      long start = System.nanoTime();
      for (int i = 1; i < ids.size(); i++) {
        states.set(i, race.ready(ids.get(i), states.get(i)));
      }
      List<Draft> drafts = new ArrayList<>();
      List<Proposal> checks = new ArrayList<>();
      long now = engine.settings.clock().millis();
      for (int i = 0; i < ids.size(); i++) {
        drafts.add(
            new Draft(ids.get(i), states.get(i), engine.settings.rules(), now).asOneVersion());
        checks.add(Proposal.check(ids.get(i), states.get(i)));
        engine.states.saw(ids.get(i), states.get(i));
      }
      if (ids.size() == 1 || engine.committer.courier.sendAtomically(checks, deadline)) {
        T result;
        try {
          result = apply(body, drafts);
        } catch (Throwable e) {
          releaseClaims(drafts, deadline);
          throw e;
        }
        if (drafts.stream().noneMatch(Draft::isDirty) || send(drafts, deadline)) {
          releaseClaims(drafts.stream().filter(draft -> !draft.isDirty()).toList(), deadline);
          return result;
        }
      }
      engine.effects.conflicted();
      race.lost(ids.get(0), start);
    }
  }

  private <T> T apply(Function<? super Transaction, ? extends T> body, List<Draft> drafts) {
    DraftTransaction transaction = new DraftTransaction(engine, drafts);
    running.incrementAndGet();
    inside.set(true);
    try {
      return body.apply(transaction);
    } finally {
      inside.remove();
      running.decrementAndGet();
      transaction.end();
    }
  }

  private void releaseClaims(List<Draft> unwritten, Deadline deadline) {
    for (Draft draft : unwritten) {
      engine.committer.contention.release(draft.id(), draft.base(), deadline);
    }
  }

  private boolean send(List<Draft> drafts, Deadline deadline) {
    StateCache cache = engine.states.cache();
    List<Proposal> proposals = new ArrayList<>();
    List<StateCache.Visit> visits = new ArrayList<>();
    for (Draft draft : drafts) {
      if (draft.isDirty()) {
        engine.effects.exportExpired(draft);
        proposals.add(engine.committer.proposer.propose(draft));
      } else {
        proposals.add(Proposal.check(draft.id(), draft.base()));
      }
      if (cache != null) {
        visits.add(cache.visit(draft.id()));
      }
    }
    Courier courier = engine.committer.courier;
    boolean applied =
        proposals.size() == 1
            ? courier.send(proposals.get(0), deadline).applied()
            : courier.sendAtomically(proposals, deadline);
    for (int i = 0; applied && i < drafts.size(); i++) {
      Proposal proposal = proposals.get(i);
      State state = engine.committer.sweep(proposal, proposal.after(), deadline);
      if (cache != null) {
        visits.get(i).learn(state);
      }
      if (drafts.get(i).isDirty()) {
        engine.effects.committed(drafts.get(i));
      }
    }
    return applied;
  }
}
