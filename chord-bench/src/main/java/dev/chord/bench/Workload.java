package dev.chord.bench;

import dev.chord.bench.workload.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Mode;

/**
 * A benchmark method with its parameters, apart from the store and the way.
 *
 * @param name what {@code --scenario} and the tables call it
 * @param group the name that selects it together with its like
 */
public record Workload(
    String name,
    String group,
    String title,
    Class<? extends Defaults> benchmark,
    String method,
    Map<String, String> params) {

  public static final List<String> BULK_JOBS = List.of("stream", "dump", "cleanup", "load");

  /** All of them, in the order in which they are run and shown. */
  public static final List<Workload> ALL = List.copyOf(catalogue());

  private static List<Workload> catalogue() {
    List<Workload> all = new ArrayList<>();
    for (String clients : List.of("first", "behind")) {
      for (String contexts : List.of("single", "multiple")) {
        all.add(scenario(contexts, "stateless", clients));
        all.add(scenario(contexts, "stateful", clients));
      }
    }
    all.add(scenarioFloor("single"));
    all.add(scenarioFloor("multiple"));
    all.add(update("update", "operations", "One small update", 1));
    all.add(plain("floor", "One bare write", FloorBenchmark.class, "primitive"));
    all.add(plain("set", "Set the whole context", SetBenchmark.class, "set"));
    all.add(plain("get", "Get the context", ReadBenchmark.class, "get"));
    all.add(plain("sync-unchanged", "Sync, up to date", ReadBenchmark.class, "syncUnchanged"));
    all.add(
        plain(
            "sync-changed",
            "Sync, 10 versions behind, as JSON",
            ReadBenchmark.class,
            "syncChanged"));
    all.add(plain("sync-full", "Sync, too far behind", ReadBenchmark.class, "syncFull"));
    all.add(plain("sync-missing", "Sync, no such context", ReadBenchmark.class, "syncMissing"));
    all.add(append("append", "operations", 20));
    all.add(update("update-10x", "growth", "Update, in a room 10 times the size", 10));
    all.add(update("update-100x", "growth", "Update, in a room 100 times the size", 100));
    all.add(append("append-1000", "growth", 1_000));
    all.add(append("append-10000", "growth", 10_000));
    all.add(
        new Workload(
            "fan-out",
            "fan-out",
            "One update to 1,000 subscribers",
            FanOutBenchmark.class,
            "update",
            Map.of()));
    all.add(
        new Workload(
            "pool", "pool", "The pool alone, 51 tasks", PoolBenchmark.class, "handOver", Map.of()));
    all.add(shape(Shape.FOOTPRINT, Shape.FOOTPRINT, "One update, then a sync 10 behind"));
    Shape.ALL.forEach(
        each -> all.add(shape(each.name(), "shapes", "A write and a sync: " + each.name())));
    for (int count : new int[] {20_000, 200_000}) {
      BULK_JOBS.forEach(job -> all.add(bulk(job, count)));
    }
    return all;
  }

  private static Workload scenario(String contexts, String calls, String clients) {
    boolean behind = clients.equals("behind");
    return new Workload(
        contexts + "-" + calls + (behind ? "-behind" : ""),
        behind ? "behind" : "scenarios",
        batchTitle(contexts) + calls + (behind ? ", clients 10 behind" : ""),
        ScenarioBenchmark.class,
        "batch",
        Map.of("contexts", contexts, "calls", calls, "clients", clients));
  }

  private static Workload scenarioFloor(String contexts) {
    return new Workload(
        contexts + "-floor",
        "floors",
        batchTitle(contexts) + "as bare calls",
        ScenarioFloorBenchmark.class,
        "batch",
        Map.of("contexts", contexts));
  }

  private static String batchTitle(String contexts) {
    return contexts.equals("single") ? "One room, 50 actions, " : "100 rooms, 1,000 actions, ";
  }

  private static Workload plain(
      String name, String title, Class<? extends Defaults> benchmark, String method) {
    return new Workload(name, "operations", title, benchmark, method, Map.of());
  }

  private static Workload update(String name, String group, String title, int scale) {
    Map<String, String> params = Map.of("scale", String.valueOf(scale));
    return new Workload(name, group, title, UpdateBenchmark.class, "update", params);
  }

  private static Workload append(String name, String group, int length) {
    Map<String, String> params = Map.of("length", String.valueOf(length));
    String title = group.equals("growth") ? "Append to a list of " + length : "Append to a list";
    return new Workload(name, group, title, AppendBenchmark.class, "append", params);
  }

  private static Workload shape(String name, String group, String title) {
    Map<String, String> params = Map.of("shape", name);
    return new Workload(name, group, title, ShapeBenchmark.class, "writeAndSync", params);
  }

  private static Workload bulk(String job, int count) {
    Map<String, String> params = Map.of("count", String.valueOf(count));
    String title = "One " + job + " of " + count + " contexts";
    return new Workload(job + "-" + count, "bulk", title, BulkBenchmark.class, job, params);
  }

  public static Workload named(String name) {
    return ALL.stream()
        .filter(workload -> workload.name.equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("No workload is called " + name));
  }

  /** Finds the workload of one of JMH's results. */
  public static Optional<Workload> of(String jmhName, Map<String, String> params) {
    return ALL.stream()
        .filter(workload -> workload.jmhName().equals(jmhName))
        .filter(workload -> params.entrySet().containsAll(workload.params.entrySet()))
        .findFirst();
  }

  public String jmhName() {
    return benchmark.getName() + "." + method;
  }

  /** Returns whether the baseline can do it too. */
  public boolean isCompared() {
    return ComparedBenchmark.class.isAssignableFrom(benchmark);
  }

  public boolean isBulk() {
    return benchmark == BulkBenchmark.class;
  }

  public boolean isShape() {
    return group.equals("shapes");
  }

  /** Returns whether it measures the back end's bare calls, without Chord. */
  public boolean isFloor() {
    return benchmark == FloorBenchmark.class || benchmark == ScenarioFloorBenchmark.class;
  }

  /** Returns whether it can run on the user's document in place of the room. */
  public boolean takesAnyDocument() {
    return List.of("operations", "fan-out", Shape.FOOTPRINT).contains(group);
  }

  /** Returns the mode that gives its mean. */
  public Mode mode() {
    return benchmark.getAnnotation(BenchmarkMode.class).value()[0];
  }
}
