package dev.chord.bench.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Writes figures to three digits, in ASCII. An unknown one is a dash. */
final class Units {
  static final String UNKNOWN = "-";

  private Units() {}

  static String number(double value) {
    if (!Double.isFinite(value)) {
      return UNKNOWN;
    }
    double rounded = BigDecimal.valueOf(value).round(new MathContext(3)).doubleValue();
    String format = rounded >= 100 ? "%,.0f" : rounded >= 10 ? "%.1f" : "%.2f";
    return String.format(Locale.ROOT, format, rounded);
  }

  static String time(double micros) {
    if (micros >= 999_500) {
      return with(micros / 1e6, " s");
    } else if (micros >= 999.5) {
      return with(micros / 1e3, " ms");
    }
    return micros >= 0.9995 ? with(micros, " us") : with(micros * 1e3, " ns");
  }

  static String ratio(double ratio) {
    return with(ratio, "x");
  }

  static String bytes(double bytes) {
    if (bytes >= 999_500) {
      return with(bytes / 1e6, " MB");
    } else if (bytes >= 999.5) {
      return with(bytes / 1e3, " KB");
    }
    return Double.isNaN(bytes) ? UNKNOWN : Math.round(bytes) + " B";
  }

  static String percent(double share) {
    return Double.isFinite(share) ? String.format(Locale.ROOT, "%.0f%%", share * 100) : UNKNOWN;
  }

  private static String with(double value, String unit) {
    return Double.isFinite(value) ? number(value) + unit : UNKNOWN;
  }
}
