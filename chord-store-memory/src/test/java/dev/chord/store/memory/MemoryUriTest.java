package dev.chord.store.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.api.InvalidInputException;
import dev.chord.api.StoreException;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Store;
import dev.chord.spi.StoreUri;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Opening the store by its URI or as an object. */
class MemoryUriTest {
  @Test
  void eachOpeningIsASeparateStoreEvenInOneNamespace() {
    try (Chord one = Chord.open("memory:?namespace=app");
        Chord two = Chord.open("memory:?namespace=app")) {
      one.set("a", Map.of());

      assertThat(one.exists("a")).isTrue();
      assertThat(two.exists("a")).isFalse();
    }
  }

  @Test
  void theDefaultUriOpensAnUnboundedStore() {
    MemoryStoreProvider provider = new MemoryStoreProvider();
    StoreUri uri = StoreUri.parse(provider.defaultUri());

    try (Store store = provider.open(uri, Deadline.after(Duration.ofSeconds(5)))) {
      assertThat(store.capabilities())
          .contains(Capability.KEEPS_OBJECTS)
          .doesNotContain(Capability.BOUNDED);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"memory:?maxBytes=4096", "MEMORY:?maxBytes=4k", "memory://?maxBytes=4KiB"})
  void maxBytesTakesUnits(String uri) {
    try (Chord chord = Chord.open(uri)) {
      for (int i = 0; i < 6; i++) {
        chord.set("a" + i, Map.of("text", "x".repeat(1000)));
      }

      assertThat(chord.contexts().count()).isEqualTo(4);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "memory://localhost, no host",
    "memory:/var/data, no path",
    "memory:?maxContexts=0, maxContexts",
    "memory:?maxContexts=-1, maxContexts",
    "memory:?maxContexts=many, maxContexts",
    "memory:?maxBytes=0, maxBytes",
    "memory:?maxBytes=1.5GB, maxBytes",
    "memory:?maxcontexts=1, maxContexts"
  })
  void aBadUriIsRefusedWithWhatIsWrong(String uri, String mention) {
    assertThatThrownBy(() -> Chord.open(uri))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(mention);
  }

  @Test
  void aBoundBelowOneIsRefused() {
    assertThatThrownBy(() -> MemoryStores.bounded(0, 1)).isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(() -> MemoryStores.bounded(1, 0)).isInstanceOf(InvalidInputException.class);
  }

  @Test
  void aStoreObjectOutlivesItsInstancesAndOnceClosedIsAnErrorRatherThanEmpty() {
    Store store = MemoryStores.create();
    try (Chord first = Chord.builder().store(store).build()) {
      first.set("a", Map.of());
    }

    try (Chord second = Chord.builder().store(store).build()) {
      assertThat(second.exists("a")).isTrue();
      store.close();
      assertThatThrownBy(() -> second.get("a"))
          .isInstanceOf(StoreException.class)
          .hasMessageContaining("closed");
    }
  }
}
