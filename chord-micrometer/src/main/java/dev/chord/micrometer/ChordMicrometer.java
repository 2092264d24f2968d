package dev.chord.micrometer;

import dev.chord.Chord;
import dev.chord.ChordObserver;
import dev.chord.Operation;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.observation.ObservationRegistry;
import java.util.Locale;

/**
 * Connects Chord to Micrometer. A context's id is never a metric tag. Extra tags, as key and value
 * in turn, tell instances apart. All that is returned is thread-safe.
 *
 * <pre>{@code
 * Chord chord = Chord.builder().observer(ChordMicrometer.timers(registry)).build();
 * ChordMicrometer.counters(chord).bindTo(registry);
 * }</pre>
 */
public final class ChordMicrometer {
  static final String NAME = "chord.operation";

  private ChordMicrometer() {}

  /**
   * Returns an observer that records the timer {@code chord.operation}, tagged with {@code
   * operation} and {@code error}: the exception's simple name, or {@code none}.
   */
  public static ChordObserver timers(MeterRegistry registry, String... tags) {
    return new TimingObserver(registry, Tags.of(tags));
  }

  /**
   * Returns an observer that makes each operation an observation named {@code chord.operation},
   * with the id as the high-cardinality key {@code chord.context.id}, for traces. If the registry
   * has a meter handler, it records the timer too: use this or {@link #timers}, not both.
   */
  public static ChordObserver observations(ObservationRegistry registry, String... tags) {
    return new TracingObserver(registry, Tags.of(tags));
  }

  /**
   * Returns a binder for the counters of {@link Chord#stats()}: {@code chord.gets} by {@code
   * result}, {@code chord.syncs} by {@code answer}, {@code chord.writes}, {@code chord.conflicts},
   * {@code chord.expirations} and {@code chord.evictions}.
   */
  public static MeterBinder counters(Chord chord, String... tags) {
    return new StatsBinder(chord, Tags.of(tags));
  }

  static String tagOf(Operation operation) {
    return operation.name().toLowerCase(Locale.ROOT);
  }
}
