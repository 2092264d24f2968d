package dev.chord.micrometer;

import dev.chord.ChordObserver;
import dev.chord.Operation;
import io.micrometer.core.instrument.Tags;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes each operation the current observation, so that a store's own spans nest in it. */
final class TracingObserver implements ChordObserver {
  private final ObservationRegistry registry;
  private final Tags tags;

  TracingObserver(ObservationRegistry registry, Tags tags) {
    this.registry = Objects.requireNonNull(registry, "registry");
    this.tags = tags;
  }

  @Override
  public Span onStart(Operation operation, @Nullable String contextId) {
    String name = ChordMicrometer.tagOf(operation);
    Observation observation =
        Observation.createNotStarted(ChordMicrometer.NAME, registry)
            .contextualName("chord " + name)
            .lowCardinalityKeyValue("operation", name);
    tags.forEach(tag -> observation.lowCardinalityKeyValue(tag.getKey(), tag.getValue()));
    if (contextId != null) {
      observation.highCardinalityKeyValue("chord.context.id", contextId);
    }
    Observation.Scope scope = observation.start().openScope();
    return new Span() {
      private boolean current = true;

      @Override
      public void onSetAside() {
        if (current) {
          current = false;
          scope.close();
        }
      }

      @Override
      public void onStop(Duration duration) {
        onSetAside();
        observation.stop();
      }

      @Override
      public void onException(Throwable failure, Duration duration) {
        observation.error(failure);
        onStop(duration);
      }
    };
  }
}
