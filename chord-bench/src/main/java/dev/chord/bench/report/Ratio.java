package dev.chord.bench.report;

/** The quotient of two figures: NaN if either is missing, and noisy if either is. */
record Ratio(double value, boolean noisy) {

  boolean exists() {
    return !Double.isNaN(value);
  }

  String text() {
    return Noise.mark(noisy && exists(), Units.ratio(value));
  }
}
