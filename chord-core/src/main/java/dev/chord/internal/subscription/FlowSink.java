package dev.chord.internal.subscription;

import dev.chord.api.Sync;
import dev.chord.internal.value.ObjectValue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Delivers to a {@link Flow.Subscriber}, as far as it has asked. */
final class FlowSink implements Sink {
  private final Flow.Subscriber<? super Sync> receiver;
  private final AtomicLong demand = new AtomicLong();
  private final AtomicBoolean ended = new AtomicBoolean();
  private volatile @Nullable Throwable failure;
  private volatile @Nullable Subscriber source;
  private volatile boolean open;

  FlowSink(Flow.Subscriber<? super Sync> receiver) {
    this.receiver = receiver;
  }

  /** Nothing may be signalled until {@code onSubscribe} has returned. */
  @SuppressWarnings("FutureReturnValueIgnored") // The receiver gets the failure.
  void open(Subscriber subscriber, Supplier<CompletableFuture<?>> start) {
    source = subscriber;
    receiver.onSubscribe(
        new Flow.Subscription() {
          @Override
          public void request(long count) {
            if (count > 0) {
              demand.accumulateAndGet(count, (a, b) -> a + b < 0 ? Long.MAX_VALUE : a + b);
              subscriber.signal();
              return;
            }
            failure = new IllegalArgumentException("A request must be positive (rule 3.9)");
            if (open) {
              subscriber.complete();
            }
          }

          @Override
          public void cancel() {
            ended.set(true);
            subscriber.close();
          }
        });
    open = true;
    Throwable refusal = failure;
    CompletableFuture<?> started =
        refusal == null ? start.get() : CompletableFuture.failedFuture(refusal);
    started.whenComplete(
        (unused, cause) -> {
          if (cause != null) {
            failure = cause;
            subscriber.finish();
          }
        });
  }

  @Override
  public boolean fail(Throwable cause) {
    failure = cause;
    return true;
  }

  @Override
  public boolean isReady() {
    return demand.get() > 0;
  }

  @Override
  public void accept(Sync answer, ObjectValue before, ObjectValue after, Executor calls) {
    demand.decrementAndGet();
    calls.execute(() -> next(answer));
  }

  private void next(Sync answer) {
    try {
      receiver.onNext(answer);
    } catch (Throwable e) {
      // The specification counts a subscriber that throws as having cancelled.
      Subscriber subscriber = source;
      if (subscriber != null) {
        subscriber.close();
      }
      throw e;
    }
  }

  @Override
  public void complete() {
    Throwable cause = failure;
    if (!ended.compareAndSet(false, true)) {
      return;
    }
    if (cause == null) {
      receiver.onComplete();
    } else {
      receiver.onError(cause);
    }
  }
}
