package dev.chord.spring;

import com.hazelcast.config.Config;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;

/**
 * Turns off the shutdown hook of a member that Boot starts, from a {@code Config} bean or a file.
 * The hook would kill the member while mailboxes drain. Spring shuts it down after Chord instead.
 */
final class HazelcastShutdownHook implements BeanPostProcessor {
  private static final String ENABLED = "hazelcast.shutdownhook.enabled";

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (bean instanceof Config config) {
      turnOff(config);
    }
    return bean;
  }

  private static void turnOff(Config config) {
    if (config.getProperty(ENABLED) == null) {
      config.setProperty(ENABLED, "false");
    }
  }

  @ConditionalOnClass(
      org.springframework.boot.autoconfigure.hazelcast.HazelcastConfigCustomizer.class)
  static final class OnBoot3 {
    @Bean
    org.springframework.boot.autoconfigure.hazelcast.HazelcastConfigCustomizer
        chordHazelcastConfigCustomizer() {
      return HazelcastShutdownHook::turnOff;
    }
  }

  @ConditionalOnClass(
      org.springframework.boot.hazelcast.autoconfigure.HazelcastConfigCustomizer.class)
  static final class OnBoot4 {
    @Bean
    org.springframework.boot.hazelcast.autoconfigure.HazelcastConfigCustomizer
        chordHazelcastConfigCustomizer() {
      return HazelcastShutdownHook::turnOff;
    }
  }
}
