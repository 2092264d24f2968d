package dev.chord.bench.report;

import dev.chord.bench.Workload;
import dev.chord.bench.workload.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Lays the figures out. */
final class Tables {
  private static final Workload FOOTPRINT = Workload.named(Shape.FOOTPRINT);

  private Tables() {}

  /** Returns every figure. */
  static Table details(Results results) {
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
    for (Workload workload : results.workloads()) {
      for (String store : results.storesOf(workload)) {
        Figure chord = results.chord(store, workload);
        Figure baseline = results.baseline(store, workload);
        table.add(
            List.of(
                workload.name(),
                store,
                Units.number(chord.perSecond()),
                chord.time(),
                Units.time(chord.median()),
                Units.time(chord.p99()),
                Units.percent(chord.error() / chord.mean()),
                Units.bytes(chord.bytes()),
                baseline.time(),
                Units.percent(baseline.error() / baseline.mean()),
                results.speedUp(store, workload).text()));
      }
    }
    return table;
  }

  /** Returns the time, bytes and heap of each shape that was measured. */
  static Table shapes(Results results) {
    Table table =
        new Table(2, List.of("Shape", "Store", "Time", "Stored", "Answer", "Full", "Heap"));
    for (Workload shape : results.workloads().stream().filter(Workload::isShape).toList()) {
      for (String store : results.storesOf(shape)) {
        List<String> row =
            new ArrayList<>(List.of(shape.name(), store, results.chord(store, shape).time()));
        for (String size : List.of("stored", "answer", "full", "heap")) {
          row.add(Units.bytes(results.size(store, shape, size)));
        }
        table.add(row);
      }
    }
    return table;
  }

  /** Returns what each store survives, what a context takes in it, and Chord's times. */
  static Table stores(Results results) {
    Table table = byStore(results, "Store");
    for (int i = 0; i < Guarantees.QUESTIONS.size(); i++) {
      int question = i;
      table.add(
          row(results, Guarantees.QUESTIONS.get(i), store -> Guarantees.of(store).get(question)));
    }
    if (results.workloads().contains(FOOTPRINT)) {
      table.add(sizes(results, "Heap for each context", "heap"));
      table.add(sizes(results, "Stored for each context", "stored"));
      table.add(sizes(results, "Sent to a new client", "full"));
      table.add(sizes(results, "Sent to a client 10 behind", "answer"));
    }
    return addTimes(table, results, each -> !each.isFloor() && !each.isShape());
  }

  private static List<String> sizes(Results results, String title, String size) {
    return row(results, title, store -> Units.bytes(results.size(store, FOOTPRINT, size)));
  }

  static Table floors(Results results) {
    return addTimes(byStore(results, "Floor"), results, Workload::isFloor);
  }

  /** Returns how many times as fast as the baseline Chord is. */
  static Table ratios(Results results) {
    Table table = byStore(results, "Workload");
    for (Workload each : results.workloads()) {
      if (results.stores().stream().anyMatch(store -> results.speedUp(store, each).exists())) {
        table.add(row(results, each.title(), store -> results.speedUp(store, each).text()));
      }
    }
    return table;
  }

  /** Returns the stores on which the baseline was the faster, by workload. */
  static Table slower(Results results) {
    Table table = new Table(2, List.of("Workload", "Stores"));
    for (Workload each : results.workloads()) {
      List<String> stores = new ArrayList<>();
      for (String store : results.stores()) {
        Ratio ratio = results.speedUp(store, each);
        if (ratio.value() < 1) {
          stores.add(ratio.noisy() ? store + " (noisy)" : store);
        }
      }
      if (!stores.isEmpty()) {
        table.add(List.of(each.title(), String.join(", ", stores)));
      }
    }
    return table;
  }

  private static Table addTimes(Table table, Results results, Predicate<Workload> wanted) {
    for (Workload each : results.workloads().stream().filter(wanted).toList()) {
      table.add(row(results, each.title(), store -> results.chord(store, each).time()));
    }
    return table;
  }

  private static Table byStore(Results results, String corner) {
    return new Table(1, row(results, corner, store -> store));
  }

  private static List<String> row(Results results, String title, UnaryOperator<String> cell) {
    return Stream.concat(Stream.of(title), results.stores().stream().map(cell)).toList();
  }
}
