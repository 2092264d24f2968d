package dev.chord.internal.expiry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.StoreUnavailableException;
import dev.chord.fixture.ByteStore;
import dev.chord.fixture.Fixture;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CleanupSchedulerTest extends Fixture {
  private static final Edit BRIEF = Edit.set(Map.of()).withTtl(Duration.ofSeconds(1));

  private final ByteStore store = new ByteStore();

  @Test
  void itStartsOnceATtlIsInUseUnlessTurnedOff() {
    Chord chord = open(store);
    Chord reader = open(store);
    Chord manual = open(builder -> builder.store(store).autoCleanup(false));
    chord.set("c", Map.of());
    assertThat(chord.cleanup().isRunning()).isFalse();
    chord.write("c", BRIEF);
    manual.write("d", BRIEF);
    assertThat(reader.get("c")).isPresent();
    assertThat(chord.cleanup().isRunning()).isTrue();
    assertThat(reader.cleanup().isRunning()).isTrue();
    assertThat(manual.cleanup().isRunning()).isFalse();
    assertThat(open(b -> b.contextTtl(Duration.ofHours(1))).cleanup().isRunning()).isTrue();
    chord.cleanup().stop();
    chord.write("e", BRIEF);
    assertThat(chord.cleanup().isRunning()).isFalse();
  }

  @Test
  void itTakesANewIntervalAndLimitAndOutlivesFailedRuns() {
    Chord chord = open(builder -> builder.store(store).cleanupInterval(Duration.ofDays(1)));
    IntStream.range(0, 20).forEach(i -> chord.write("c" + i, BRIEF));
    clock.advance(Duration.ofSeconds(1));
    AtomicInteger failures = new AtomicInteger(2);
    store.beforeRead =
        () -> {
          if (failures.getAndDecrement() > 0) {
            throw new StoreUnavailableException("expected by the test");
          }
        };
    chord.cleanup().setLimit(3);
    chord.cleanup().setInterval(Duration.ofMillis(1));
    eventually(() -> assertThat(chord.stats().expirations()).isEqualTo(20));
    assertThat(store.scan("")).isExhausted();
  }

  @Test
  void aRunEndsWhenChordIsClosed() {
    AtomicInteger exported = new AtomicInteger();
    AtomicReference<Chord> chord = new AtomicReference<>();
    chord.set(
        open(
            builder ->
                builder
                    .store(store)
                    .autoCleanup(false)
                    .exportBeforeRemoval(true)
                    .exporter(
                        context -> {
                          exported.incrementAndGet();
                          chord.get().close();
                        })));
    IntStream.range(0, 20).forEach(i -> chord.get().write("c" + i, BRIEF));
    clock.advance(Duration.ofSeconds(1));
    assertThatThrownBy(chord.get().cleanup()::run).hasMessageContaining("closed");
    assertThat(exported).hasValue(1);
  }

  @Test
  void aContextFromBeforeTheTtlWasSetGetsOneFromCleanup() {
    open(store).set("old", Map.of());
    Chord chord = open(builder -> builder.store(store).contextTtl(Duration.ofHours(1)));
    assertThat(chord.expiry().remaining("old")).isEmpty();
    assertThat(chord.cleanup().run().contextsRemoved()).isZero();
    assertThat(chord.expiry().remaining("old")).contains(Duration.ofHours(1));
  }
}
