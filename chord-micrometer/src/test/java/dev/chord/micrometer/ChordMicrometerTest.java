package dev.chord.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.ChordObserver;
import dev.chord.api.ContextNotFoundException;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChordMicrometerTest {
  private final PrometheusMeterRegistry meters =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

  private String scrapeAfterWork(ChordObserver observer) {
    try (Chord chord = Chord.builder().store("memory:?maxContexts=1").observer(observer).build()) {
      ChordMicrometer.counters(chord, "app", "chat").bindTo(meters);
      chord.set("private-1", Map.of("n", 1));
      chord.set("private-2", Map.of("n", 1));
      chord.update("private-2", Map.of("n", 2));
      assertThat(chord.get("private-1")).isEmpty();
      chord.sync("private-2", 1);
      assertThatThrownBy(() -> chord.update("private-1", Map.of()))
          .isInstanceOf(ContextNotFoundException.class);
      String scrape = meters.scrape();
      assertThat(scrape)
          .contains(
              "chord_operation_seconds_count{app=\"chat\",error=\"none\",operation=\"set\"} 2",
              "{app=\"chat\",error=\"ContextNotFoundException\",operation=\"update\"} 1")
          .doesNotContain("private");
      return scrape;
    }
  }

  @Test
  void aScrapeShowsTimersAndCountersAndNoId() {
    assertThat(scrapeAfterWork(ChordMicrometer.timers(meters, "app", "chat")))
        .contains(
            "chord_writes_total{app=\"chat\"} 3.0",
            "chord_gets_total{app=\"chat\",result=\"miss\"} 1.0",
            "chord_syncs_total{answer=\"changed\",app=\"chat\"} 1.0",
            "chord_evictions_total{app=\"chat\"} 1.0");
  }

  @Test
  @SuppressWarnings("deprecation") // The oldest supported Micrometer has no builder.
  void observationsCarryTheIdForTracesOnly() {
    ObservationRegistry registry = ObservationRegistry.create();
    List<Observation.Context> ended = new ArrayList<>();
    registry
        .observationConfig()
        .observationHandler(new DefaultMeterObservationHandler(meters))
        .observationFilter(context -> ended.add(context) ? context : null);
    scrapeAfterWork(ChordMicrometer.observations(registry, "app", "chat"));
    assertThat(ended).hasSize(6);
    assertThat(ended.get(0).getHighCardinalityKeyValue("chord.context.id").getValue())
        .isEqualTo("private-1");
    assertThat(registry.getCurrentObservation()).isNull();
  }

  @Test
  void mailboxWritesThatShareACommitAreSiblings() {
    ObservationRegistry registry = ObservationRegistry.create();
    List<Observation.Context> ended = new ArrayList<>();
    registry
        .observationConfig()
        .observationHandler(context -> true)
        .observationFilter(context -> ended.add(context) ? context : null);
    List<Runnable> tasks = new ArrayList<>();
    try (Chord chord =
        Chord.builder()
            .store("memory:")
            .executor(tasks::add)
            .observer(ChordMicrometer.observations(registry))
            .build()) {
      var writes = Stream.of(1, 2, 3).map(n -> chord.mailbox("c").set(Map.of("n", n))).toList();
      Observation parent = Observation.start("worker", registry);
      parent.scoped(tasks.get(0));
      assertThat(writes).allMatch(write -> write.join().changed());
      assertThat(ended).hasSize(3).allMatch(each -> each.getParentObservation() == parent);
      assertThat(registry.getCurrentObservation()).isNull();
    }
  }
}
