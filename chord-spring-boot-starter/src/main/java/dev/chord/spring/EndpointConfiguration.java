package dev.chord.spring;

import dev.chord.Chord;
import dev.chord.web.AccessPolicy;
import dev.chord.web.ChordEndpoint;
import dev.chord.web.ChordEndpointBuilder;
import dev.chord.web.Command;
import java.util.Map;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.ContextClosedEvent;

/** chord-web's endpoint, for a servlet application that has an access policy. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(ChordEndpoint.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnBean(AccessPolicy.class)
@ConditionalOnMissingBean(ChordEndpoint.class)
@EnableConfigurationProperties(EndpointProperties.class)
final class EndpointConfiguration {
  @Bean
  ChordEndpoint chordEndpoint(
      Chord chord,
      AccessPolicy policy,
      Map<String, Command> commands,
      EndpointProperties properties) {
    ChordEndpointBuilder builder = ChordEndpoint.builder(chord, policy);
    commands.forEach(builder::command);
    properties.allowedOrigins().forEach(builder::allowOrigin);
    Options.setSmallSize(properties.maxMessageBytes(), builder::maxMessageBytes);
    Options.set(properties.maxDepth(), builder::maxDepth);
    Options.set(properties.maxSubscriptions(), builder::maxSubscriptions);
    Options.set(properties.maxWritesInFlight(), builder::maxWritesInFlight);
    Options.set(properties.maxWritesPerSecond(), builder::maxWritesPerSecond);
    Options.set(properties.heartbeat(), builder::heartbeat);
    return builder.build();
  }

  @Bean
  ServletContextInitializer chordEndpointMount(
      ChordEndpoint endpoint, EndpointProperties properties) {
    return servletContext -> endpoint.mount(servletContext, properties.path());
  }

  /**
   * Sends clients away before the server's graceful shutdown, which would wait for their streams. A
   * lifecycle's stop will not do, as a stopped context can start again and an endpoint cannot.
   */
  @Bean
  ApplicationListener<ContextClosedEvent> chordEndpointCloser(
      ChordEndpoint endpoint, ApplicationContext context) {
    return event -> {
      // The events of a child, such as Actuator's on a port of its own, come here too.
      if (event.getApplicationContext().equals(context)) {
        endpoint.close();
      }
    };
  }
}
