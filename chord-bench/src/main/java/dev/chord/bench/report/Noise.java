package dev.chord.bench.report;

import org.openjdk.jmh.util.Statistics;

/** When a mean is too uncertain to be ranked against another. */
public final class Noise {
  static final String LEGEND =
      "A figure after ~ is too noisy to rank: an error of over 10% was left when the time for"
          + " measuring it again ran out.";

  private static final double LIMIT = 0.10;

  private Noise() {}

  /** Returns half the width of the 95% confidence interval over the iterations' means. */
  public static double error(Statistics iterations) {
    return iterations.getMeanErrorAt(0.95);
  }

  public static boolean isTooHigh(double error, double mean) {
    return error > LIMIT * mean;
  }

  static String mark(boolean noisy, String figure) {
    return noisy ? "~" + figure : figure;
  }
}
