package dev.chord.spring;

import com.hazelcast.core.HazelcastInstance;
import dev.chord.Chord;
import dev.chord.spi.Store;
import dev.chord.store.hazelcast.HazelcastStore;
import java.time.Duration;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The Hazelcast store, on the application's instance. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(HazelcastStore.class)
@ConditionalOnMissingBean({Chord.class, Store.class})
@Conditional(OnApplicationsConnection.ToHazelcast.class)
@EnableConfigurationProperties(HazelcastStoreProperties.class)
@Import({HazelcastShutdownHook.OnBoot3.class, HazelcastShutdownHook.OnBoot4.class})
final class HazelcastStoreConfiguration {
  @Bean
  static HazelcastShutdownHook chordHazelcastShutdownHook() {
    return new HazelcastShutdownHook();
  }

  @Bean
  Store chordStore(
      ObjectProvider<HazelcastInstance> instances, HazelcastStoreProperties properties) {
    HazelcastInstance instance = instances.getIfAvailable();
    if (instance == null) {
      return alone(properties);
    }
    HazelcastStore.Builder builder = HazelcastStore.using(instance);
    Options.set(properties.namespace(), builder::namespace);
    Options.set(properties.backups(), builder::backups);
    Options.set(properties.splitBrainProtection(), builder::splitBrainProtection);
    Options.set(properties.scanTimeout(), builder::scanTimeout);
    return builder.open();
  }

  /** Starts a member that nobody can join, so the options for sharing a cluster mean nothing. */
  private static Store alone(HazelcastStoreProperties properties) {
    Duration scan = properties.scanTimeout();
    return HazelcastStore.open(
        "hazelcast:" + (scan == null ? "" : "?scanTimeoutMillis=" + scan.toMillis()));
  }
}
