package dev.chord.internal.expiry;

import dev.chord.Cleanup;
import dev.chord.api.ChordException;
import dev.chord.api.OutcomeUnknownException;
import dev.chord.api.StoreException;
import dev.chord.internal.bulk.BulkWrites;
import dev.chord.internal.bulk.Pages;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.OutlineState;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.Values;
import dev.chord.spi.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One cleanup run: what it does to each page of contexts, and its tally. */
public final class CleanupRun {
  /** A trim that is refused needs no room made for it: the run itself is making room. */
  static final ThreadLocal<Boolean> TRIMMING = ThreadLocal.withInitial(() -> false);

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
  private final Pages.Source whole;
  private final TrimSchedule schedule;
  private long examined;
  private long contexts;
  private long deltas;
  private long failures;

  public CleanupRun(
      Settings settings, Store store, BulkWrites bulk, Pages.Source whole, TrimSchedule schedule) {
    this.whole = whole;
    this.schedule = schedule;
    this.settings = settings;
    this.store = store;
    this.bulk = bulk;
  }

  long examined() {
    return examined;
  }

  long removed() {
    return contexts;
  }

  /**
   * Cleans a page of outlines. Removals come first: a trim needs room, which a full store lacks.
   */
  void clean(List<Pages.Item> page) {
    Map<String, OutlineState> due = new LinkedHashMap<>();
    List<Pages.Item> known = new ArrayList<>();
    long now = settings.clock().millis();
    for (Pages.Item item : removeExpired(page)) {
      if (!(item.state() instanceof OutlineState outline)) {
        known.add(item);
      } else if (schedule.mayBeDue(outline, now)) {
        due.put(item.id(), outline);
      }
    }
    trim(known, due);
    for (Pages pages = whole.of(due.keySet()); pages.hasNext(); ) {
      trim(pages.next(), due);
    }
  }

  /** Removes the page's expired contexts, and returns the live ones. */
  List<Pages.Item> removeExpired(List<Pages.Item> page) {
    examined += page.size();
    List<Pages.Item> live = new ArrayList<>();
    List<BulkWrites.Job<Long>> removals = new ArrayList<>();
    for (Pages.Item item : page) {
      if (item.damage() != null) {
        failed(item.id(), item.damage());
      } else if (item.live(settings.clock()) != null) {
        live.add(item);
      } else if (item.state() != null) {
        removals.add(
            new BulkWrites.Job<>(item.id(), CleanupRun::removeIfExpired).knowing(item.state()));
      }
    }
    contexts += run(removals);
    return live;
  }

  private void trim(List<Pages.Item> page, Map<String, OutlineState> outlines) {
    List<BulkWrites.Job<Long>> trims = new ArrayList<>();
    long now = settings.clock().millis();
    for (Pages.Item item : page) {
      Draft trial = new Draft(item.id(), item.state(), settings.rules(), now);
      trial.tidy();
      OutlineState outline = outlines.get(item.id());
      if (item.damage() != null) {
        failed(item.id(), item.damage());
      } else if (trial.isDirty()) {
        trims.add(job(item.id()).knowing(item.state()));
      } else if (outline != null && item.state() != null) {
        schedule.nothingDue(outline, item.state(), now);
      }
    }
    TRIMMING.set(true);
    try {
      deltas += run(trims);
    } catch (OutcomeUnknownException e) {
      // A store may report a batch that it has no room for as unknown. That must not end the run.
      trims.forEach(trim -> deltas += run(List.of(job(trim.id()))));
    } finally {
      TRIMMING.remove();
    }
  }

  private static BulkWrites.Job<Long> job(String id) {
    return new BulkWrites.Job<>(id, Draft::tidy);
  }

  /** Returns how much the jobs have removed together. */
  private long run(List<BulkWrites.Job<Long>> jobs) {
    bulk.run(jobs);
    long removed = 0;
    for (BulkWrites.Job<Long> job : jobs) {
      try {
        removed += job.result();
      } catch (ChordException e) {
        failed(job.id(), e);
      }
    }
    return removed;
  }

  /** Runs again on whatever a conflict brings, so a context that was touched meanwhile stays. */
  private static long removeIfExpired(Draft draft) {
    if (draft.context() != null) {
      return 0;
    }
    draft.remove(false);
    return draft.expired() == null ? 0 : 1;
  }

  private void failed(String id, ChordException cause) {
    if (failures++ > 0) {
      return;
    }
    String message = "Cleanup has to leave " + Values.quote(id);
    Throwable thrown = cause instanceof StoreException ? null : cause.getCause();
    if (thrown == null) {
      Logs.warn(message, cause);
    } else {
      // An exporter's exception: its own place says more than the trace of Chord's wrapper.
      Object place = Arrays.stream(thrown.getStackTrace()).limit(3).toList();
      Logs.warn(message + ": " + thrown.getClass().getName() + " at " + place);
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
