package dev.chord.store.hazelcast;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.api.StoreException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LibraryVersionTest {
  @ParameterizedTest
  @ValueSource(strings = {"5.3.8", "5.0", "4.2.8", "3.12.13"})
  void anOlderHazelcastIsNamedWithTheOldestSupported(String version) {
    assertThatThrownBy(() -> LibraryVersion.check(version))
        .isExactlyInstanceOf(StoreException.class)
        .hasMessageContainingAll("Hazelcast 5.4.0", "found " + version, "com.hazelcast:hazelcast");
  }

  @ParameterizedTest
  @ValueSource(strings = {"5.4.0", "5.10.1", "6.0.0-SNAPSHOT", "custom"})
  void anyOtherPasses(String version) {
    assertThatCode(() -> LibraryVersion.check(version)).doesNotThrowAnyException();
  }
}
