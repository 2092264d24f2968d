package dev.chord.internal.web.write;

import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;

/** A token bucket that holds a second's worth of writes. */
public final class WriteRate {
  private final int perSecond;
  private double tokens;
  private long refilled = System.nanoTime();

  public WriteRate(int perSecond) {
    this.perSecond = perSecond;
    tokens = perSecond;
  }

  /** Takes a token, or throws the refusal. */
  public synchronized void take() {
    long now = System.nanoTime();
    tokens = Math.min(perSecond, tokens + (now - refilled) / 1e9 * perSecond);
    refilled = now;
    if (tokens < 1) {
      throw new Problem(
          ProblemType.TOO_MANY_REQUESTS, "The limit is " + perSecond + " writes a second");
    }
    tokens--;
  }
}
