package dev.chord.bench.report;

import dev.chord.bench.ScenarioBenchmark;
import dev.chord.bench.Workload;
import dev.chord.bench.backend.BuiltIn;
import java.math.BigDecimal;
import java.util.List;

/** The project's targets, each a ratio within one run. One that was not measured is left out. */
final class Targets {
  static final String MISSED = "missed";

  private static final double NO_GOAL = Double.NaN;

  /** A scenario that costs no more than this against its floor has little left to gain. */
  private static final double NEAR_FLOOR = 1.25;

  private final Results results;
  private final Table table =
      new Table(
          2,
          List.of("Target", "Store", "Measured", "Needed", "Goal", "Against the floor", "Verdict"));

  private Targets(Results results) {
    this.results = results;
  }

  static Table of(Results results) {
    Targets targets = new Targets(results);
    for (Workload workload : results.workloads()) {
      if (workload.benchmark() == ScenarioBenchmark.class) {
        results.stores().forEach(store -> targets.scenario(store, workload));
      }
    }
    results.stores().forEach(targets::update);
    results.stores().forEach(targets::fanOut);
    results.stores().stream().filter(BuiltIn.MEMORY::isKindOf).forEach(targets::inMemory);
    results.stores().forEach(targets::bulk);
    return targets.table;
  }

  private void scenario(String store, Workload workload) {
    String contexts = workload.params().getOrDefault("contexts", "");
    boolean single = contexts.equals("single");
    Ratio ratio = results.speedUp(store, workload);
    Ratio floor = slowdown(store, workload.name(), contexts + "-floor");
    Bound bound = single ? Bound.atLeast(8, 15) : Bound.atLeast(7, 10);
    String verdict = bound.judge(ratio.value());
    boolean excused = verdict.equals(MISSED) && floor.value() <= NEAR_FLOOR;
    add(
        workload.name() + ", ratio to baseline",
        store,
        ratio,
        bound,
        floor.text(),
        excused ? "at the floor" : verdict);
  }

  private void update(String store) {
    String name = "Small update, ratio to baseline";
    Ratio ratio = speedUp(store, "update");
    String floorName = "Small update, cost against the floor";
    Ratio cost = slowdown(store, "update", "floor");
    if (BuiltIn.MEMORY.isKindOf(store)) {
      add(name, store, ratio, Bound.atLeast(50, NO_GOAL));
    } else if (BuiltIn.CHRONICLE.isKindOf(store)) {
      add(name, store, ratio, Bound.atLeast(35, NO_GOAL));
    } else if (BuiltIn.REDIS.isKindOf(store) || BuiltIn.REDIS_CLUSTER.isKindOf(store)) {
      add(floorName, store, cost, Bound.atMost(1.15));
    } else {
      // Hazelcast, as a plugin has no floor.
      add(floorName, store, cost, Bound.atMost(1.3));
    }
  }

  private void fanOut(String store) {
    add("Fan-out, ratio to baseline", store, speedUp(store, "fan-out"), Bound.atLeast(1.5, 3));
  }

  private void inMemory(String store) {
    for (String contexts : List.of("single", "multiple")) {
      Ratio ratio = slowdown(store, contexts + "-stateless", contexts + "-stateful");
      add(contexts + "-stateful, ratio to stateless", store, ratio, Bound.atLeast(0.9, NO_GOAL));
    }
    Ratio sync = speedUp(store, "sync-changed");
    add("Changed sync as JSON, ratio to baseline", store, sync, Bound.atLeast(1, NO_GOAL));
    Ratio update = slowdown(store, "update-10x", "update");
    add("Update, cost in a room 10 times the size", store, update, Bound.atMost(1.5));
    Ratio append = slowdown(store, "append-10000", "append-1000");
    add("Append, cost on a list 10 times as long", store, append, Bound.atMost(1.5));
  }

  private void bulk(String store) {
    for (String job : Workload.BULK_JOBS) {
      // Linear is 10, and the margin is the same half as above.
      Ratio cost = slowdown(store, job + "-200000", job + "-20000");
      add("Bulk " + job + ", cost of 10 times the contexts", store, cost, Bound.atMost(15));
    }
  }

  private Ratio speedUp(String store, String workload) {
    return results.speedUp(store, Workload.named(workload));
  }

  private Ratio slowdown(String store, String workload, String reference) {
    return results
        .chord(store, Workload.named(workload))
        .over(results.chord(store, Workload.named(reference)));
  }

  private void add(String name, String store, Ratio measured, Bound bound) {
    add(name, store, measured, bound, Units.UNKNOWN, bound.judge(measured.value()));
  }

  private void add(
      String name, String store, Ratio measured, Bound bound, String floor, String verdict) {
    if (measured.exists()) {
      String needed = (bound.lower ? "at least " : "at most ") + plain(bound.needed);
      table.add(List.of(name, store, measured.text(), needed, plain(bound.goal), floor, verdict));
    }
  }

  private static String plain(double bound) {
    return Double.isNaN(bound)
        ? Units.UNKNOWN
        : BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString();
  }

  private record Bound(boolean lower, double needed, double goal) {
    static Bound atLeast(double needed, double goal) {
      return new Bound(true, needed, goal);
    }

    static Bound atMost(double needed) {
      return new Bound(false, needed, NO_GOAL);
    }

    String judge(double measured) {
      boolean met = lower ? measured >= needed : measured <= needed;
      return measured >= goal ? "goal met" : met ? "met" : MISSED;
    }
  }
}
