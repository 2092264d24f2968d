package dev.chord.internal.transaction;

import dev.chord.Transaction;
import dev.chord.api.InvalidInputException;
import dev.chord.api.StoreException;
import dev.chord.internal.commit.CommitPipeline;
import dev.chord.internal.commit.Contention;
import dev.chord.internal.commit.Evictor;
import dev.chord.internal.commit.Lanes;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.States;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs a function over several contexts: takes their lanes in order, reads them, has the store
 * confirm that all those heads hold at one moment, runs the function, and commits if they still do.
 */
public record Transactions(
    Calls calls,
    Settings settings,
    Store store,
    States states,
    Lanes lanes,
    Contention contention,
    CommitPipeline pipeline,
    Evictor evictor) {

  public <T> T run(Collection<String> named, Function<? super Transaction, ? extends T> body) {
    Objects.requireNonNull(body, "body");
    named.forEach(calls::check);
    calls.checkWritable();
    List<String> ids = List.copyOf(new TreeSet<>(named));
    if (ids.isEmpty()) {
      throw new InvalidInputException("A transaction must name a context");
    } else if (ids.size() > 1 && !store.capabilities().contains(Capability.TRANSACTIONS)) {
      throw new StoreException("This store cannot commit several contexts atomically");
    }
    Deadline deadline = Deadline.after(settings.timeout());
    List<Lanes.Turn> turns = new ArrayList<>();
    T result;
    try {
      for (String id : ids) {
        turns.add(Objects.requireNonNull(lanes.enter(id, List.of(), true, deadline)));
      }
      result = commit(ids, body, deadline);
    } finally {
      turns.forEach(Lanes.Turn::leave);
    }
    evictor.run();
    return result;
  }

  private <T> T commit(
      List<String> ids, Function<? super Transaction, ? extends T> body, Deadline deadline) {
    for (Contention.Race race = contention.race(deadline); ; ) {
      List<@Nullable State> heads = states.readEach(ids, deadline);
      // Claims are held in id order only: one left from a lost attempt would block the very rival
      // whom this attempt waits for.
      for (int i = 1; i < ids.size(); i++) {
        heads.set(i, contention.withdraw(ids.get(i), heads.get(i), deadline));
      }
      heads.set(0, race.ready(ids.get(0), heads.get(0)));
      // The first claim has to last while the others are won, so that time counts too.
      long start = System.nanoTime();
      for (int i = 1; i < ids.size(); i++) {
        heads.set(i, race.ready(ids.get(i), heads.get(i)));
      }
      List<Draft> drafts = new ArrayList<>();
      long now = settings.clock().millis();
      for (int i = 0; i < ids.size(); i++) {
        drafts.add(new Draft(ids.get(i), heads.get(i), settings.rules(), now).asOneVersion());
      }
      if (pipeline.confirm(drafts, deadline)) {
        T result = apply(body, drafts, deadline);
        if (drafts.stream().noneMatch(Draft::isDirty)
            || pipeline.commitTogether(drafts, deadline)) {
          List<Draft> unwritten = drafts.stream().filter(draft -> !draft.isDirty()).toList();
          releaseClaims(unwritten, deadline);
          pipeline.commitNothing(unwritten.size() == ids.size() ? ids : List.of(), deadline);
          return result;
        }
      }
      race.lost(ids.get(0), start);
    }
  }

  private <T> T apply(
      Function<? super Transaction, ? extends T> body, List<Draft> drafts, Deadline deadline) {
    DraftTransaction transaction = new DraftTransaction(settings.binding(), drafts);
    try {
      return calls.asTransaction(() -> body.apply(transaction));
    } catch (Throwable e) {
      releaseClaims(drafts, deadline);
      throw e;
    } finally {
      transaction.end();
    }
  }

  private void releaseClaims(List<Draft> unwritten, Deadline deadline) {
    unwritten.forEach(draft -> contention.release(draft.id(), draft.base(), deadline));
  }
}
