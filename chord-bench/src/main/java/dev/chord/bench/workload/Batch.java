package dev.chord.bench.workload;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Awaits so many concurrent actions, and fails if one of them does. */
public final class Batch {
  private static final long PATIENCE_SECONDS = 120;

  private final CountDownLatch pending;
  private volatile @Nullable Throwable failure;

  public Batch(int actions) {
    pending = new CountDownLatch(actions);
  }

  public void done() {
    pending.countDown();
  }

  public void failed(Throwable cause) {
    failure = cause;
    pending.countDown();
  }

  public void await() throws InterruptedException {
    boolean ended = pending.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
    if (failure != null) {
      throw new IllegalStateException("An action failed", failure);
    }
    if (!ended) {
      throw new IllegalStateException(
          pending.getCount() + " actions did not end within " + PATIENCE_SECONDS + " s");
    }
  }
}
