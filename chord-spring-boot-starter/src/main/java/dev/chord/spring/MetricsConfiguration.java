package dev.chord.spring;

import dev.chord.Chord;
import dev.chord.micrometer.ChordMicrometer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Chord's meters and observations, in the application's registries. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass({MeterRegistry.class, ChordMicrometer.class})
final class MetricsConfiguration {
  /** Observations feed the timer too, so only one of the two is added. */
  @Bean
  ChordCustomizer chordTelemetry(
      ObjectProvider<ObservationRegistry> observations, ObjectProvider<MeterRegistry> meters) {
    return builder -> {
      ObservationRegistry registry = observations.getIfUnique();
      if (registry != null) {
        builder.observer(ChordMicrometer.observations(registry));
      } else {
        meters.ifUnique(found -> builder.observer(ChordMicrometer.timers(found)));
      }
    };
  }

  @Bean
  @ConditionalOnSingleCandidate(Chord.class)
  MeterBinder chordMetrics(Chord chord) {
    return ChordMicrometer.counters(chord);
  }
}
