package dev.chord.micrometer;

import dev.chord.ChordObserver;
import dev.chord.Operation;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Times operations. A span holds nothing of one call, so each kind of operation has just one. */
final class TimingObserver implements ChordObserver {
  private final MeterRegistry registry;
  private final Tags tags;
  private final Map<Operation, Span> spans = new ConcurrentHashMap<>();

  TimingObserver(MeterRegistry registry, Tags tags) {
    this.registry = Objects.requireNonNull(registry, "registry");
    this.tags = tags;
  }

  @Override
  public Span onStart(Operation operation, @Nullable String contextId) {
    Span span = spans.get(operation);
    return span != null ? span : spans.computeIfAbsent(operation, this::spanOf);
  }

  private Span spanOf(Operation operation) {
    Timer succeeded = timer(operation, "none");
    return new Span() {
      @Override
      public void onStop(Duration duration) {
        succeeded.record(duration);
      }

      @Override
      public void onException(Throwable failure, Duration duration) {
        timer(operation, failure.getClass().getSimpleName()).record(duration);
      }
    };
  }

  private Timer timer(Operation operation, String error) {
    return Timer.builder(ChordMicrometer.NAME)
        .description("Calls of Chord")
        .tags(tags.and("operation", ChordMicrometer.tagOf(operation), "error", error))
        .register(registry);
  }
}
