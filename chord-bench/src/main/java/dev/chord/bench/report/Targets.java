package dev.chord.bench.report;

import dev.chord.bench.Workload;
import dev.chord.bench.backend.BuiltIn;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.DoubleStream;

/** The project's targets, each a ratio within one run. One that was not measured is left out. */
final class Targets {
  static final String MISSED = "missed";

  private static final double NO_GOAL = Double.NaN;

  private final Results results;
  private final Table table =
      new Table(2, List.of("Target", "Store", "Measured", "Needed", "Goal", "Verdict"));

  private Targets(Results results) {
    this.results = results;
  }

  static Table of(Results results) {
    Targets targets = new Targets(results);
    results.stores().forEach(store -> targets.scenarios(store, "scenarios", "Four scenarios"));
    results.stores().forEach(store -> targets.scenarios(store, "behind", "Clients 10 behind"));
    results.stores().forEach(targets::stateful);
    results.stores().forEach(targets::update);
    results.stores().forEach(targets::growth);
    results.stores().forEach(targets::fanOut);
    return targets.table;
  }

  private void scenarios(String store, String group, String name) {
    DoubleStream ratios =
        Workload.ALL.stream()
            .filter(workload -> workload.group().equals(group))
            .mapToDouble(workload -> results.speedUp(store, workload));
    atLeast(name + ", lowest ratio to baseline", store, lowest(ratios), 5, 10);
  }

  private void stateful(String store) {
    DoubleStream ratios =
        DoubleStream.of(
            slowdown(store, "single-stateless", "single-stateful"),
            slowdown(store, "multiple-stateless", "multiple-stateful"));
    atLeast("Stateful, lowest ratio to stateless", store, lowest(ratios), 0.9, NO_GOAL);
  }

  /** NaN if any is missing: the lowest of some says nothing about all. */
  private static double lowest(DoubleStream ratios) {
    return ratios.min().orElse(Double.NaN);
  }

  private void update(String store) {
    String name = "Small update, ratio to baseline";
    double ratio = results.speedUp(store, Workload.named("update"));
    if (BuiltIn.MEMORY.isKindOf(store)) {
      atLeast(name, store, ratio, 30, 50);
    } else if (BuiltIn.CHRONICLE.isKindOf(store)) {
      atLeast(name, store, ratio, 15, 25);
    } else if (BuiltIn.HAZELCAST_EMBEDDED.isKindOf(store)) {
      atLeast(name, store, ratio, 4, 7);
    } else if (BuiltIn.REDIS.isKindOf(store) || BuiltIn.REDIS_CLUSTER.isKindOf(store)) {
      double cost = slowdown(store, "update", "floor");
      atMost("Small update, cost against the floor", store, cost, 1.35, 1.15);
    }
  }

  private void fanOut(String store) {
    double ratio = results.speedUp(store, Workload.named("fan-out"));
    atLeast("Fan-out, ratio to baseline", store, ratio, 1.5, 3);
  }

  private void growth(String store) {
    if (BuiltIn.MEMORY.isKindOf(store)) {
      double update = slowdown(store, "update-10x", "update");
      atMost("Update, cost in a room 10 times the size", store, update, 1.5, NO_GOAL);
      double append = slowdown(store, "append-10000", "append-1000");
      atMost("Append, cost on a list 10 times as long", store, append, 1.5, NO_GOAL);
    }
    for (String job : Workload.BULK_JOBS) {
      // Linear is 10, and the margin is the same half as above.
      double cost = slowdown(store, job + "-200000", job + "-20000");
      atMost("Bulk " + job + ", cost of 10 times the contexts", store, cost, 15, NO_GOAL);
    }
  }

  private double slowdown(String store, String workload, String reference) {
    return results.chord(store, Workload.named(workload)).mean()
        / results.chord(store, Workload.named(reference)).mean();
  }

  private void atLeast(String name, String store, double measured, double needed, double goal) {
    String verdict = measured >= goal ? "goal met" : measured >= needed ? "met" : MISSED;
    add(name, store, measured, "at least " + plain(needed), goal, verdict);
  }

  private void atMost(String name, String store, double measured, double needed, double goal) {
    String verdict = measured <= goal ? "goal met" : measured <= needed ? "met" : MISSED;
    add(name, store, measured, "at most " + plain(needed), goal, verdict);
  }

  private void add(
      String name, String store, double measured, String needed, double goal, String verdict) {
    if (!Double.isNaN(measured)) {
      table.add(List.of(name, store, Units.number(measured), needed, plain(goal), verdict));
    }
  }

  private static String plain(double bound) {
    return Double.isNaN(bound)
        ? Units.UNKNOWN
        : BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString();
  }
}
