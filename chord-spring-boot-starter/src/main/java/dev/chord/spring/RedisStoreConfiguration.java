package dev.chord.spring;

import dev.chord.Chord;
import dev.chord.spi.Store;
import dev.chord.store.redis.RedisStore;
import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.RedisClient;
import io.lettuce.core.cluster.RedisClusterClient;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.util.ClassUtils;

/** The Redis store, on the application's connection settings. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(RedisStore.class)
@ConditionalOnMissingBean({Chord.class, Store.class})
@Conditional(OnApplicationsConnection.ToRedis.class)
@EnableConfigurationProperties(RedisStoreProperties.class)
final class RedisStoreConfiguration {
  private static final String FACTORY =
      "org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory";

  /** Not itself a Lettuce type, so that no other bean takes it for the application's client. */
  record OwnClient(AbstractRedisClient client, Runnable shutdown) implements AutoCloseable {
    @Override
    public void close() {
      shutdown.run();
    }
  }

  @Bean
  OwnClient chordRedisClient(ApplicationContext context) {
    Optional<OwnClient> copy =
        ClassUtils.isPresent(FACTORY, context.getClassLoader())
            ? RedisFactoryCopy.of(context)
            : Optional.empty();
    return copy.orElseGet(
        () -> {
          AbstractRedisClient client = RedisAddress.of(context.getEnvironment()).newClient();
          return new OwnClient(client, client::shutdown);
        });
  }

  @Bean
  Store chordStore(OwnClient own, RedisStoreProperties properties) {
    RedisStore.Builder builder =
        own.client() instanceof RedisClusterClient cluster
            ? RedisStore.using(cluster)
            : RedisStore.using((RedisClient) own.client());
    Options.set(properties.namespace(), builder::namespace);
    Options.set(
        properties.replicas(), count -> builder.replicas(count, properties.replicaTimeout()));
    Options.set(properties.hints(), builder::hints);
    Options.set(properties.connectionTimeout(), builder::connectionTimeout);
    Options.set(properties.scanTimeout(), builder::scanTimeout);
    return builder.open();
  }
}
