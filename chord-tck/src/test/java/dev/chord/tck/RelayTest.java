package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.spi.Store;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RelayTest {
  /** A method left to its default would hide the store's own from the tests that use a relay. */
  @Test
  void onlyBatchesAreNotPassedOnAsTheyAre() {
    assertThat(Stream.of(Relay.class.getMethods()))
        .filteredOn(method -> method.getDeclaringClass() == Store.class)
        .map(Method::getName)
        .containsExactlyInAnyOrder("readEach", "commitEach");
  }
}
