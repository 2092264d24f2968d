package dev.chord.internal.state;

import dev.chord.api.InvalidInputException;
import java.time.Duration;

/**
 * When a context expires. The writer stores the deadline, so all instances agree on it.
 *
 * @param kind where the deadline comes from
 * @param ttl the milliseconds that a touch gives it, or 0
 * @param deadline the first epoch millisecond at which it is gone
 */
public record Lifetime(Kind kind, long ttl, long deadline) {
  /** Far enough to mean never, and near enough for sums not to overflow. */
  public static final long MAX_MILLIS = 1L << 52;

  public static final Lifetime UNSET = new Lifetime(Kind.UNSET, 0, Long.MAX_VALUE);
  public static final Lifetime NEVER = new Lifetime(Kind.NEVER, 0, Long.MAX_VALUE);
  public static final Lifetime GONE = new Lifetime(Kind.GONE, 0, Long.MIN_VALUE);

  /** Where a deadline comes from. */
  public enum Kind {
    /** The last writer had no {@code contextTtl}. */
    UNSET,
    /** The last writer's {@code contextTtl}, which each write starts again. */
    IDLE,
    /** A TTL given to this context, which writes leave running. */
    OWN,
    /** This context was exempted. */
    NEVER,
    /** Deleted, with the log still to be removed. */
    GONE
  }

  public static Lifetime own(long ttl, long now) {
    return new Lifetime(Kind.OWN, ttl, now + ttl);
  }

  /** Returns a positive duration in milliseconds, rounded up. */
  public static long millis(String what, Duration duration) {
    if (duration.isNegative() || duration.isZero()) {
      throw new InvalidInputException(what + " must be positive, not " + duration);
    }
    return duration.compareTo(Duration.ofMillis(MAX_MILLIS)) >= 0
        ? MAX_MILLIS
        : duration.plusNanos(999_999).toMillis();
  }

  public boolean isFinite() {
    return deadline != Long.MAX_VALUE;
  }

  public boolean isOverAt(long now) {
    return now >= deadline;
  }

  Lifetime written(Rules rules, long now) {
    if (kind == Kind.OWN || kind == Kind.NEVER) {
      return this;
    }
    long idle = rules.contextMillis();
    return idle == 0 ? UNSET : new Lifetime(Kind.IDLE, idle, now + idle);
  }

  Lifetime touched(Rules rules, long now) {
    if (kind == Kind.OWN || (kind == Kind.IDLE && rules.contextMillis() == 0)) {
      return new Lifetime(kind, ttl, now + ttl);
    }
    return written(rules, now);
  }
}
