package dev.chord.ops;

import dev.chord.Cleanup;
import dev.chord.api.ChordException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.engine.Batches;
import dev.chord.engine.Engine;
import dev.chord.engine.Logs;
import dev.chord.engine.States;
import dev.chord.internal.value.Values;
import dev.chord.state.Draft;
import java.util.ArrayList;
import java.util.List;

/** One cleanup run: what it does to each page of contexts, and its tally. */
final class Sweep {
  private record Removed(int contexts, long deltas) {}

  private record Report(
      long examined,
      long contextsRemoved,
      long deltasRemoved,
      long orphansRemoved,
      long failures,
      boolean finishedRound)
      implements Cleanup.Result {}

  private final Engine engine;
  private long examined;
  private long contexts;
  private long deltas;
  private long failures;

  Sweep(Engine engine) {
    this.engine = engine;
  }

  long examined() {
    return examined;
  }

  void clean(List<Pages.Item> page) {
    examined += page.size();
    List<Batches.Job<Removed>> removals = new ArrayList<>();
    List<Batches.Job<Removed>> trims = new ArrayList<>();
    long now = engine.settings.clock().millis();
    for (Pages.Item item : page) {
      if (item.damage() != null) {
        failed(item.id(), item.damage());
        continue;
      }
      Draft trial = new Draft(item.id(), item.state(), engine.settings.rules(), now);
      clean(trial);
      if (trial.isDirty()) {
        (trial.context() == null ? removals : trims).add(job(item.id()).knowing(item.state()));
      }
    }
    run(removals);
    try {
      run(trims);
    } catch (OutcomeUnknownException e) {
      // A trim needs room. One that a full store refuses must not end the run that frees some.
      trims.forEach(trim -> run(List.of(job(trim.id()))));
    }
  }

  private static Batches.Job<Removed> job(String id) {
    return new Batches.Job<>(id, Sweep::clean);
  }

  private void run(List<Batches.Job<Removed>> jobs) {
    engine.batches.run(jobs);
    for (Batches.Job<Removed> job : jobs) {
      try {
        contexts += job.result().contexts();
        deltas += job.result().deltas();
      } catch (ChordException e) {
        failed(job.id(), e);
      }
    }
  }

  /** Runs again on whatever a conflict brings, so a context that was touched meanwhile stays. */
  private static Removed clean(Draft draft) {
    if (draft.context() != null) {
      return new Removed(0, draft.tidy());
    }
    draft.remove(false);
    return new Removed(draft.expired() == null ? 0 : 1, 0);
  }

  private void failed(String id, ChordException cause) {
    if (failures++ == 0) {
      Logs.warn("Cleanup has to leave " + Values.quote(id), cause);
    }
  }

  Cleanup.Result finish(boolean finishedRound) {
    try {
      long orphans = finishedRound ? engine.store.collectGarbage() : 0;
      return new Report(examined, contexts, deltas, orphans, failures, finishedRound);
    } catch (RuntimeException e) {
      throw States.failure(e);
    }
  }
}
