package dev.chord.internal.web.live;

import dev.chord.internal.value.Values;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What one client may ask of the server, as the endpoint's builder describes. */
public record ClientLimits(
    Duration heartbeat,
    int messageBytes,
    int depth,
    int subscriptions,
    int writesInFlight,
    int writesPerSecond) {
  /** Returns how long a client may give no sign of life. */
  public Duration patience() {
    return heartbeat.multipliedBy(3);
  }

  public void checkDepth(@Nullable Object value) {
    if (Values.isDeeperThan(value, depth)) {
      throw new Problem(
          ProblemType.TOO_LARGE, "The value nests deeper than the limit of " + depth + " levels");
    }
  }
}
