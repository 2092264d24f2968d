package dev.chord.bench.run;

import java.time.Duration;

/** How long a run warms up, measures, and bears with noise. */
enum Pace {
  /** Shows that everything works. Its figures mean nothing. */
  SMOKE(0, 0, 1, 1, 1),
  STANDARD(1, 1, 2, 3, 150),
  FULL(3, 5, 3, 4, 500);

  private static final Duration WARM_UP_PER_CASE = Duration.ofMillis(200);

  private final int warmth;
  private final int patience;

  /** How many times the cases take turns, which spreads the machine's moods over all of them. */
  final int rounds;

  /** How many measured iterations a case has in a round. */
  final int iterations;

  final Duration iteration;

  Pace(int warmth, int patience, int rounds, int iterations, int millis) {
    this.warmth = warmth;
    this.patience = patience;
    this.rounds = rounds;
    this.iterations = iterations;
    iteration = Duration.ofMillis(millis);
  }

  boolean warmsUp() {
    return warmth > 0;
  }

  /** Returns the most that a store spends on measuring noisy cases again. */
  Duration forNoise() {
    return Duration.ofSeconds(20).multipliedBy(patience);
  }

  /** Returns the time for a store, from its start, after which noisy cases stay as they are. */
  Duration allowance(int workloads) {
    return Duration.ofSeconds(22 + 4L * workloads).multipliedBy(patience);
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
