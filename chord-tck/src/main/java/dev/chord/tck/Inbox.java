package dev.chord.tck;

import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Collects what a callback is given, for the test's thread to wait for. */
final class Inbox<T> implements Consumer<T> {
  private final BlockingQueue<T> items = new LinkedBlockingQueue<>();
  private final Duration patience;

  Inbox(Duration patience) {
    this.patience = patience;
  }

  @Override
  public void accept(T item) {
    items.add(item);
  }

  T next() {
    return next(item -> true);
  }

  /** Returns the next item that passes the test, and drops those before it. */
  T next(Predicate<? super T> wanted) {
    Deadline deadline = Deadline.after(patience);
    try {
      while (!deadline.hasPassed()) {
        T item = items.poll(deadline.remainingNanos(), TimeUnit.NANOSECONDS);
        if (item != null && wanted.test(item)) {
          return item;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("Interrupted while waiting for a delivery", e);
    }
    throw new AssertionError("The expected delivery did not come within " + patience);
  }

  /** Returns what has come and has not been taken. */
  List<T> waiting() {
    return List.copyOf(items);
  }
}
