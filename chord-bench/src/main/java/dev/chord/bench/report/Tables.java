package dev.chord.bench.report;

import dev.chord.bench.Workload;
import java.util.ArrayList;
import java.util.List;

/** Lays the figures out. */
final class Tables {
  private Tables() {}

  /** Returns every figure of some workloads. */
  static Table details(Results results, List<Workload> workloads) {
    Table table =
        new Table(
            2,
            List.of(
                "Workload",
                "Store",
                "Ops/s",
                "Mean",
                "Median",
                "99th",
                "Error",
                "Allocated",
                "Baseline",
                "Error",
                "Ratio"));
    for (Workload workload : workloads) {
      for (String store : results.storesOf(workload)) {
        Figure chord = results.chord(store, workload);
        Figure baseline = results.baseline(store, workload);
        table.add(
            List.of(
                workload.name(),
                store,
                Units.number(chord.perSecond()),
                Units.time(chord.mean()),
                Units.time(chord.median()),
                Units.time(chord.p99()),
                Units.percent(chord.error() / chord.mean()),
                Units.bytes(chord.bytes()),
                Units.time(baseline.mean()),
                Units.percent(baseline.error() / baseline.mean()),
                Units.ratio(results.speedUp(store, workload))));
      }
    }
    return table;
  }

  /** Returns the time, bytes and heap of each shape that was measured. */
  static Table shapes(Results results) {
    Table table = new Table(2, List.of("Shape", "Store", "Mean", "99th", "Answer", "Full", "Heap"));
    for (Workload shape : results.workloads().stream().filter(Workload::isShape).toList()) {
      for (String store : results.storesOf(shape)) {
        Figure figure = results.chord(store, shape);
        table.add(
            List.of(
                shape.name(),
                store,
                Units.time(figure.mean()),
                Units.time(figure.p99()),
                Units.bytes(results.size(store, shape, "answer")),
                Units.bytes(results.size(store, shape, "full")),
                Units.bytes(results.size(store, shape, "heap"))));
      }
    }
    return table;
  }

  /** Returns a column for each store, with the mean time and the ratio to the baseline. */
  static Table overview(Results results) {
    List<String> header = new ArrayList<>(List.of("Workload"));
    header.addAll(results.stores());
    Table table = new Table(1, header);
    for (Workload workload : results.workloads()) {
      List<String> row = new ArrayList<>(List.of(workload.name()));
      for (String store : results.stores()) {
        double ratio = results.speedUp(store, workload);
        String time = Units.time(results.chord(store, workload).mean());
        row.add(Double.isNaN(ratio) ? time : time + " (" + Units.ratio(ratio) + ")");
      }
      table.add(row);
    }
    return table;
  }
}
