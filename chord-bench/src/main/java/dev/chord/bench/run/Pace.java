package dev.chord.bench.run;

import java.time.Duration;

/** How long a run warms up and measures. */
enum Pace {
  /** Shows that everything works. Its figures mean nothing. */
  SMOKE(0, 1, 1, 1),
  STANDARD(1, 2, 3, 250),
  FULL(3, 3, 4, 500);

  private static final Duration WARM_UP_PER_CASE = Duration.ofMillis(400);

  private final int warmth;

  /** How many times the cases take turns, which spreads the machine's moods over all of them. */
  final int rounds;

  /** How many measured iterations a case has in a round. */
  final int iterations;

  final Duration iteration;

  Pace(int warmth, int rounds, int iterations, int millis) {
    this.warmth = warmth;
    this.rounds = rounds;
    this.iterations = iterations;
    iteration = Duration.ofMillis(millis);
  }

  boolean warmsUp() {
    return warmth > 0;
  }

  /** Returns how long a JVM warms up. The JIT has most to do for a network client. */
  Duration warmUp(String scheme, int cases) {
    int seconds =
        switch (scheme) {
          case "memory" -> 6;
          case "chronicle" -> 9;
          default -> 18;
        };
    return WARM_UP_PER_CASE.multipliedBy(cases).plusSeconds(seconds).multipliedBy(warmth);
  }
}
