package dev.chord.bench.report;

/**
 * What was measured of one workload, on one store, one way. Times are in microseconds, and what is
 * not known is NaN.
 *
 * @param error half the width of the mean's 95% confidence interval, over the iterations
 * @param bytes what an operation allocates in the measuring JVM
 */
record Figure(double mean, double error, double median, double p99, double bytes) {
  static final Figure NONE = new Figure(Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN);

  boolean exists() {
    return !Double.isNaN(mean);
  }

  boolean isNoisy() {
    return Noise.isTooHigh(error, mean);
  }

  /** Returns the mean as text, marked if it is noisy. */
  String time() {
    return Noise.mark(isNoisy(), Units.time(mean));
  }

  /** Returns how many times as long as another this takes. */
  Ratio over(Figure other) {
    return new Ratio(mean / other.mean, isNoisy() || other.isNoisy());
  }

  double perSecond() {
    return 1e6 / mean;
  }
}
