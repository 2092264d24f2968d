package dev.chord.spi;

import java.time.Duration;

/** The moment, in real time, at which a caller stops waiting. Immutable. */
public final class Deadline {
  /** Far enough to mean never, and near enough for sums of nanoseconds not to overflow. */
  private static final Duration LONGEST = Duration.ofDays(365L * 50);

  private final long nanoTime;

  private Deadline(long nanoTime) {
    this.nanoTime = nanoTime;
  }

  /** Returns the deadline that lies {@code timeout} from now. */
  public static Deadline after(Duration timeout) {
    Duration bounded = timeout.compareTo(LONGEST) > 0 ? LONGEST : timeout;
    return new Deadline(System.nanoTime() + bounded.toNanos());
  }

  /** Returns the nanoseconds left, or 0 once the deadline has passed. */
  public long remainingNanos() {
    return Math.max(0, nanoTime - System.nanoTime());
  }

  /**
   * Returns the milliseconds left, rounded up, as a timeout for a socket or driver. It is at least
   * 1, since many take 0 to mean no limit, and at most {@link Integer#MAX_VALUE}.
   */
  public int remainingMillis() {
    return (int) Math.min(Integer.MAX_VALUE, 1 + (remainingNanos() - 1) / 1_000_000);
  }

  /** Returns whether the deadline has passed. */
  public boolean hasPassed() {
    return remainingNanos() == 0;
  }
}
