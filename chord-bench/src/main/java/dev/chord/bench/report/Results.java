package dev.chord.bench.report;

import com.fasterxml.jackson.databind.JsonNode;
import dev.chord.bench.AppendBenchmark;
import dev.chord.bench.Workload;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.util.ListStatistics;

/** The figures in JMH's JSON. */
final class Results {
  private record Key(String store, Workload workload, boolean baseline) {}

  private final Set<String> stores = new LinkedHashSet<>();
  private final Map<Key, Figure> figures = new HashMap<>();
  private final Map<Key, JsonNode> secondary = new HashMap<>();

  Results(JsonNode json) {
    Map<Key, Map<String, JsonNode>> byMode = new HashMap<>();
    for (JsonNode result : json) {
      Map<String, String> params = new HashMap<>();
      result
          .path("params")
          .properties()
          .forEach(p -> params.put(p.getKey(), p.getValue().asText()));
      Workload workload = Workload.of(result.path("benchmark").asText(), params).orElseThrow();
      String store = result.path("params").path("store").asText();
      stores.add(store);
      Key key = new Key(store, workload, "baseline".equals(params.get("way")));
      byMode.computeIfAbsent(key, k -> new HashMap<>()).put(result.path("mode").asText(), result);
      if (result.path("mode").asText().equals(workload.mode().shortLabel())) {
        secondary.put(key, result.path("secondaryMetrics"));
      }
    }
    byMode.forEach((key, modes) -> figures.put(key, figure(key.workload(), modes)));
  }

  private static Figure figure(Workload workload, Map<String, JsonNode> modes) {
    JsonNode main = modes.get(workload.mode().shortLabel());
    if (main == null) {
      return Figure.NONE;
    }
    JsonNode metric = main.path("primaryMetric");
    JsonNode sampled = modes.get(Mode.SampleTime.shortLabel());
    // The median, because the last iteration of a round includes the check of the final state.
    double bytes = iterations(main.at("/secondaryMetrics/gc.alloc.rate.norm")).getPercentile(50);
    // These prepare each call within the iteration, so their allocation is not the call's alone.
    boolean mixed = workload.isBulk() || workload.benchmark() == AppendBenchmark.class;
    return new Figure(
        metric.path("score").asDouble(),
        Noise.error(iterations(metric)),
        percentile(sampled, "50.0"),
        percentile(sampled, "99.0"),
        mixed ? Double.NaN : bytes);
  }

  private static double percentile(@Nullable JsonNode result, String rank) {
    return result == null
        ? Double.NaN
        : result.at("/primaryMetric/scorePercentiles").path(rank).asDouble(Double.NaN);
  }

  /**
   * Returns each iteration's mean. Calls within one are not independent, as JMH's error assumes.
   */
  private static ListStatistics iterations(JsonNode metric) {
    ListStatistics means = new ListStatistics();
    metric.path("rawData").forEach(round -> round.forEach(mean -> means.addValue(mean.asDouble())));
    for (JsonNode round : metric.path("rawDataHistogram")) {
      for (JsonNode histogram : round) {
        double sum = 0;
        long count = 0;
        for (JsonNode bucket : histogram) {
          sum += bucket.path(0).asDouble() * bucket.path(1).asDouble();
          count += bucket.path(1).asLong();
        }
        means.addValue(sum / (double) count);
      }
    }
    return means;
  }

  List<String> stores() {
    return List.copyOf(stores);
  }

  /** Returns the workloads that were measured on some store. */
  List<Workload> workloads() {
    return Workload.ALL.stream().filter(workload -> !storesOf(workload).isEmpty()).toList();
  }

  List<String> storesOf(Workload workload) {
    return stores.stream().filter(store -> chord(store, workload).exists()).toList();
  }

  /** Returns Chord's figure, or the only one of a workload that has no baseline. */
  Figure chord(String store, Workload workload) {
    return figures.getOrDefault(new Key(store, workload, false), Figure.NONE);
  }

  Figure baseline(String store, Workload workload) {
    return figures.getOrDefault(new Key(store, workload, true), Figure.NONE);
  }

  /** Returns a size that a benchmark reports beside its time, or NaN if it has none. */
  double size(String store, Workload workload, String name) {
    JsonNode metrics = secondary.get(new Key(store, workload, false));
    double size = metrics == null ? 0 : iterations(metrics.path(name)).getPercentile(50);
    return size > 0 ? size : Double.NaN;
  }

  /** Returns how many times as fast as the baseline Chord is. */
  Ratio speedUp(String store, Workload workload) {
    return baseline(store, workload).over(chord(store, workload));
  }

  boolean hasNoise() {
    return figures.values().stream().anyMatch(Figure::isNoisy);
  }
}
