package dev.chord.internal.expiry;

import dev.chord.Cleanup;
import dev.chord.api.ChordException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.internal.bulk.BulkWrites;
import dev.chord.internal.bulk.Pages;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.Values;
import dev.chord.spi.Store;
import java.util.ArrayList;
import java.util.List;

/** One cleanup run: what it does to each page of contexts, and its tally. */
public final class CleanupRun {
  private record Removed(int contexts, long deltas) {}

  private record Report(
      long examined,
      long contextsRemoved,
      long deltasRemoved,
      long orphansRemoved,
      long failures,
      boolean finishedRound)
      implements Cleanup.Result {}

  private final Settings settings;
  private final Store store;
  private final BulkWrites bulk;
  private long examined;
  private long contexts;
  private long deltas;
  private long failures;

  public CleanupRun(Settings settings, Store store, BulkWrites bulk) {
    this.settings = settings;
    this.store = store;
    this.bulk = bulk;
  }

  long examined() {
    return examined;
  }

  void clean(List<Pages.Item> page) {
    examined += page.size();
    List<BulkWrites.Job<Removed>> removals = new ArrayList<>();
    List<BulkWrites.Job<Removed>> trims = new ArrayList<>();
    long now = settings.clock().millis();
    for (Pages.Item item : page) {
      if (item.damage() != null) {
        failed(item.id(), item.damage());
        continue;
      }
      Draft trial = new Draft(item.id(), item.state(), settings.rules(), now);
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

  private static BulkWrites.Job<Removed> job(String id) {
    return new BulkWrites.Job<>(id, CleanupRun::clean);
  }

  private void run(List<BulkWrites.Job<Removed>> jobs) {
    bulk.run(jobs);
    for (BulkWrites.Job<Removed> job : jobs) {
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
      long orphans = finishedRound ? store.collectGarbage() : 0;
      return new Report(examined, contexts, deltas, orphans, failures, finishedRound);
    } catch (RuntimeException e) {
      throw States.failure(e);
    }
  }
}
