package dev.chord.internal.binding;

import dev.chord.internal.value.Numbers;
import java.math.BigDecimal;
import java.time.ZonedDateTime;
import java.time.format.DateTimeParseException;
import java.util.Optional;

/** Stored values that Jackson alone would read badly. */
final class StoredForms {
  private StoredForms() {}

  /**
   * Returns a stored fraction without an exponent, unless that takes more digits than can be
   * stored. It keeps a digit after the point, so that writing it back changes nothing.
   */
  static BigDecimal decimal(Number fraction) {
    BigDecimal exact = Numbers.decimal(fraction).stripTrailingZeros();
    return exact.scale() < 1 && exact.precision() - exact.scale() < Numbers.MAX_DIGITS
        ? exact.setScale(1)
        : exact;
  }

  /** Reads a time that does not fit its pattern: release 0.1.0 wrote these in ISO form. */
  static Optional<Object> time(Class<?> type, String text) {
    try {
      return type == ZonedDateTime.class
          ? Optional.of(ZonedDateTime.parse(text))
          : Optional.empty();
    } catch (DateTimeParseException notThatEither) {
      return Optional.empty();
    }
  }
}
