package dev.chord.spring;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import dev.chord.Chord;
import dev.chord.api.InvalidInputException;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import dev.chord.store.hazelcast.HazelcastStore;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Refuses a store URI that would start a Hazelcast member beside the application's own. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(HazelcastStore.class)
@ConditionalOnMissingBean({Chord.class, Store.class})
final class SecondMemberCheck {
  @Bean
  ChordCustomizer chordSecondMemberCheck(
      ChordProperties properties, ObjectProvider<HazelcastInstance> instances) {
    return builder -> {
      if (startsMember(properties.store())
          && instances.stream().anyMatch(own -> own.getLocalEndpoint() instanceof Member)) {
        throw new InvalidInputException(
            "chord.store would start a Hazelcast member beside the application's. To use that one,"
                + " set chord.store=hazelcast: and give the options as chord.hazelcast.*. To run"
                + " both, declare HazelcastStore.open(uri) as a bean.");
      }
    };
  }

  private static boolean startsMember(@Nullable String store) {
    if (store == null || store.isBlank()) {
      return false;
    }
    StoreUri uri = StoreUri.parse(store);
    return uri.scheme().equals("hazelcast") && uri.hosts().isEmpty();
  }
}
