package dev.chord.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;

/** A context that is too large for the cache. */
class OversizedTest extends Fixture {
  private static final Map<String, Object> LARGE = Map.of("text", "x".repeat(200_000));

  private final AtomicInteger wholeReads = new AtomicInteger();
  private final ByteStore store =
      new ByteStore() {
        @Override
        public Log read(String id, Mark known, Deadline deadline) {
          Log log = super.read(id, known, deadline);
          wholeReads.addAndGet(known == null && !log.isAbsent() ? 1 : 0);
          return log;
        }
      };

  @Test
  void itIsNotFetchedAgainWhileInUseAndOneWarningNamesTheOption() {
    Logger logger = Logger.getLogger("dev.chord");
    List<String> warnings = new CopyOnWriteArrayList<>();
    logger.setFilter(record -> !warnings.add(record.getMessage()));
    try {
      Chord chord = open(b -> b.store(store).cacheBytes(100_000));
      chord.set("large", LARGE);
      for (int n = 0; n < 20; n++) {
        chord.update("large", Map.of("n", n));
        chord.set("small", Map.of("n", n));
        assertThat(data(chord, "large")).containsEntry("n", n);
      }
    } finally {
      logger.setFilter(null);
    }
    assertThat(wholeReads).hasValue(0);
    assertThat(warnings).filteredOn(text -> text.contains("Raise cacheBytes")).hasSize(1);
  }

  @Test
  void whatIsKeptNeverHidesAnotherInstancesWrite() {
    Chord chord = open(b -> b.store(store).cacheBytes(100_000).nearReads(Duration.ofHours(1)));
    Chord other = open(store);
    chord.set("large", LARGE);
    other.update("large", Map.of("n", 1));
    assertThat(data(chord, "large")).containsEntry("n", 1);
    other.delete("large");
    assertThat(chord.get("large")).isEmpty();
  }

  @Test
  void withNoCacheNothingIsKept() {
    Chord chord = open(b -> b.store(store).cacheBytes(0));
    chord.set("large", LARGE);
    chord.get("large");
    assertThat(wholeReads).hasValue(1);
  }
}
