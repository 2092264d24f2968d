package dev.chord.spring;

import dev.chord.api.InvalidInputException;
import dev.chord.spring.RedisStoreConfiguration.OwnClient;
import java.util.Optional;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStaticMasterReplicaConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/**
 * Makes a client with the settings of the application's connection factory, wherever those came
 * from. The factory's own client will not do: Spring shuts it down before mailboxes have drained,
 * and replaces it whenever a context is stopped and started, as between tests.
 */
final class RedisFactoryCopy {
  private RedisFactoryCopy() {}

  static Optional<OwnClient> of(BeanFactory beans) {
    // Until a bean is created, Spring knows it only by its declared type, often the interface.
    return beans.getBeanProvider(RedisConnectionFactory.class).getIfAvailable()
            instanceof LettuceConnectionFactory factory
        ? Optional.of(copy(factory))
        : Optional.empty();
  }

  private static OwnClient copy(LettuceConnectionFactory factory) {
    // The getters answer "localhost" for some kinds of configuration.
    RedisConfiguration servers =
        new DirectFieldAccessor(factory).getPropertyValue("configuration")
                instanceof RedisConfiguration given
            ? given
            : factory.getStandaloneConfiguration();
    if (servers instanceof RedisStaticMasterReplicaConfiguration) {
      throw new InvalidInputException(
          "The application's Redis settings do not say which node is the master. Name it in"
              + " chord.store.");
    }
    LettuceConnectionFactory copy =
        new LettuceConnectionFactory(servers, factory.getClientConfiguration());
    copy.start();
    return new OwnClient(copy.getRequiredNativeClient(), copy::destroy);
  }
}
