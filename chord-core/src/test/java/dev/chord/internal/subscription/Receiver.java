package dev.chord.internal.subscription;

import dev.chord.api.Sync;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.Consumer;

/** A publisher's subscriber, which requests nothing by itself. */
final class Receiver implements Flow.Subscriber<Sync> {
  final CompletableFuture<Object> end = new CompletableFuture<>();
  Flow.Subscription subscription;

  private final Consumer<Sync> listener;

  Receiver(Consumer<Sync> listener) {
    this.listener = listener;
  }

  @Override
  public void onSubscribe(Flow.Subscription given) {
    subscription = given;
  }

  @Override
  public void onNext(Sync answer) {
    listener.accept(answer);
  }

  @Override
  public void onError(Throwable failure) {
    end.complete(failure);
  }

  @Override
  public void onComplete() {
    end.complete("complete");
  }
}
