package dev.chord.internal.runtime;

import dev.chord.ChordObserver;
import dev.chord.Operation;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells the observers of operations. One that throws is logged and harms nothing. */
public final class Telemetry {
  private final ChordObserver[] observers;

  public Telemetry(List<ChordObserver> observers) {
    this.observers = observers.toArray(ChordObserver[]::new);
  }

  public boolean isOff() {
    return observers.length == 0;
  }

  public Started start(Operation operation, @Nullable String id) {
    if (isOff()) {
      return Started.UNOBSERVED;
    }
    ChordObserver.@Nullable Span[] spans = new ChordObserver.Span[observers.length];
    for (int i = 0; i < spans.length; i++) {
      try {
        spans[i] = observers[i].onStart(operation, id);
      } catch (Throwable e) {
        Logs.warn("An observer threw", e);
      }
    }
    return new Started(spans);
  }

  /** An operation under way. */
  public static final class Started {
    private static final Started UNOBSERVED = new Started(new ChordObserver.Span[0]);

    private final ChordObserver.@Nullable Span[] spans;
    private final long start = System.nanoTime();

    private Started(ChordObserver.@Nullable Span[] spans) {
      this.spans = spans;
    }

    public void end(@Nullable Throwable failure) {
      if (spans.length == 0) {
        return;
      }
      Duration duration = Duration.ofNanos(System.nanoTime() - start);
      tell(
          failure == null
              ? span -> span.onStop(duration)
              : span -> span.onException(failure, duration));
    }

    public void setAside() {
      tell(ChordObserver.Span::onSetAside);
    }

    private void tell(Consumer<ChordObserver.Span> event) {
      for (int i = spans.length - 1; i >= 0; i--) {
        ChordObserver.Span span = spans[i];
        try {
          if (span != null) {
            event.accept(span);
          }
        } catch (Throwable e) {
          Logs.warn("An observer threw", e);
        }
      }
    }
  }
}
