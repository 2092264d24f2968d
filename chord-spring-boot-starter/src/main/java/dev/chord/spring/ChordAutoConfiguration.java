package dev.chord.spring;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Import;

/**
 * Gives a Spring Boot application a {@code Chord} bean, and joins it to the application's mapper,
 * controllers, Actuator and servlet container. It is public so that an application can exclude it,
 * or order its own auto-configuration after it.
 */
// Of two error handlers with one order, WebFlux asks the one first that was declared first.
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.autoconfigure.web.reactive.error.ErrorWebFluxAutoConfiguration",
      "org.springframework.boot.webflux.autoconfigure.error.ErrorWebFluxAutoConfiguration"
    })
@EnableConfigurationProperties(ChordProperties.class)
@Import({
  RedisStoreConfiguration.class,
  HazelcastStoreConfiguration.class,
  SecondMemberCheck.class,
  InstanceConfiguration.class,
  MetricsConfiguration.class,
  HealthConfiguration.class,
  MvcConfiguration.class,
  WebFluxConfiguration.class,
  EndpointConfiguration.class
})
public final class ChordAutoConfiguration {
  ChordAutoConfiguration() {}
}
