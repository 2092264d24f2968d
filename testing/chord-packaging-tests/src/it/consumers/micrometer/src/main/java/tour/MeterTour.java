package tour;

import static common.Checks.check;
import static common.Checks.fails;

import dev.chord.Chord;
import dev.chord.api.ContextNotFoundException;
import dev.chord.micrometer.ChordMicrometer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Uses the timers, counters and observations from a named module. */
public class MeterTour {
  public static void main(String[] args) {
    MeterRegistry meters = new SimpleMeterRegistry();
    ObservationRegistry traces = ObservationRegistry.create();
    List<Observation.Context> ended = new ArrayList<>();
    traces
        .observationConfig()
        .observationHandler(context -> true)
        .observationFilter(context -> ended.add(context) ? context : null);

    try (Chord chord =
        Chord.builder()
            .observer(ChordMicrometer.timers(meters, "app", "chat"))
            .observer(ChordMicrometer.observations(traces))
            .build()) {
      ChordMicrometer.counters(chord, "app", "chat").bindTo(meters);
      chord.set("room", Map.of("n", 1));
      chord.set("room", Map.of("n", 2));
      fails(ContextNotFoundException.class, () -> chord.update("nowhere", Map.of()));

      check(meters.get("chord.writes").tag("app", "chat").functionCounter().count() == 2);
      check(meters.get("chord.operation").tag("operation", "set").timer().count() == 2);
      String error = "ContextNotFoundException";
      check(meters.get("chord.operation").tag("error", error).timer().count() == 1);
      check(ended.size() == 3 && ended.get(2).getError() instanceof ContextNotFoundException);
      check(ended.get(0).getHighCardinalityKeyValue("chord.context.id").getValue().equals("room"));
    }
    System.out.println("The tour is complete");
  }
}
