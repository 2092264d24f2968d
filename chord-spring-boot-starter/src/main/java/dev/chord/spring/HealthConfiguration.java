package dev.chord.spring;

import dev.chord.Chord;
import dev.chord.internal.runtime.Logs;
import java.util.Map;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The health indicator {@code chord}. Boot 3 and Boot 4 share none of its types. */
@Configuration(proxyBeanMethods = false)
final class HealthConfiguration {
  /** Any id will do, as the context need not exist; this one fits the lowest limit. */
  private static final String PROBE = "?";

  /**
   * Reads from the store, and returns the details of a failure. Those name its type alone: the
   * message may hold an address, or worse from another's store.
   */
  private static Map<String, String> probe(Chord chord) {
    try {
      var unused = chord.exists(PROBE);
      return Map.of();
    } catch (RuntimeException e) {
      Logs.warn("The health check failed", e);
      return Map.of("error", e.getClass().getSimpleName());
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator
          .class)
  static final class OnBoot3 {
    @Bean
    @ConditionalOnSingleCandidate(Chord.class)
    @ConditionalOnMissingBean(name = "chordHealthIndicator")
    @org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator(
        "chord")
    org.springframework.boot.actuate.health.HealthIndicator chordHealthIndicator(Chord chord) {
      return () -> {
        Map<String, String> failure = probe(chord);
        return org.springframework.boot.actuate.health.Health.status(
                failure.isEmpty() ? "UP" : "DOWN")
            .withDetails(failure)
            .build();
      };
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator
          .class)
  static final class OnBoot4 {
    @Bean
    @ConditionalOnSingleCandidate(Chord.class)
    @ConditionalOnMissingBean(name = "chordHealthIndicator")
    @org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator(
        "chord")
    org.springframework.boot.health.contributor.HealthIndicator chordHealthIndicator(Chord chord) {
      return () -> {
        Map<String, String> failure = probe(chord);
        return org.springframework.boot.health.contributor.Health.status(
                failure.isEmpty() ? "UP" : "DOWN")
            .withDetails(failure)
            .build();
      };
    }
  }
}
