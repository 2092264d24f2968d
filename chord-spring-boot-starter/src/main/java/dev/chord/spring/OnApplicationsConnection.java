package dev.chord.spring;

import dev.chord.internal.storage.Discovery;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Holds if Chord is to use a store, and nothing tells it another address than the application's.
 */
abstract class OnApplicationsConnection implements Condition {
  private final String scheme;

  OnApplicationsConnection(String scheme) {
    this.scheme = scheme;
  }

  @Override
  public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
    String uri = context.getEnvironment().getProperty("chord.store", "");
    return uri.isBlank()
        ? Discovery.isOnlyStore(scheme)
        : uri.strip().equalsIgnoreCase(scheme + ":");
  }

  static final class ToRedis extends OnApplicationsConnection {
    ToRedis() {
      super("redis");
    }
  }

  static final class ToHazelcast extends OnApplicationsConnection {
    ToHazelcast() {
      super("hazelcast");
    }
  }
}
