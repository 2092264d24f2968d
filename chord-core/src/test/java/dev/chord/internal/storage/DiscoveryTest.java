package dev.chord.internal.storage;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Only the memory store is installed here. The packaging tests have the shaded jars. */
class DiscoveryTest {
  @ParameterizedTest
  @CsvSource({
    "chronicle, chronicle",
    "hazelcast, hazelcast",
    "rediss, redis",
    "redis+tls, redis",
    "redis-socket, redis",
    "valkey, redis",
    "valkeys-cluster, redis",
    "valkey-sentinel, redis"
  })
  void aSchemeOfOursNamesItsDependency(String scheme, String store) {
    assertThatThrownBy(() -> Chord.open(scheme + ":"))
        .hasMessageContaining("Add the dependency dev.chord:chord-store-" + store + ".");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mongo", "redisson", "memory2"})
  void anotherSchemeNamesTheMergingOfServiceFilesAndNoDependencyThatIsThere(String scheme) {
    assertThatThrownBy(() -> Chord.open(scheme + ":"))
        .hasMessageContainingAll("must be merged", "dev.chord:chord-store-redis")
        .hasMessageNotContaining("chord-store-memory");
  }
}
