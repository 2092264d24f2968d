package dev.chord.bench;

import org.openjdk.jmh.annotations.Param;

/** A benchmark that runs on Chord and on the baseline. */
@SuppressWarnings("NullAway.Init")
public abstract class ComparedBenchmark extends StoreBenchmark {
  /** The version at which a seeded room starts. */
  static final long SEEDED = 1_000;

  @Param({"chord", "baseline"})
  public String way;
}
