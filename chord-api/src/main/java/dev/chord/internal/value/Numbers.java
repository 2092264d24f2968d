package dev.chord.internal.value;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each number the one form that it has after a trip through JSON: the smallest of {@code
 * Integer}, {@code Long} and {@code BigInteger}; or {@code Double}, unless that would lose digits.
 */
public final class Numbers {
  /** With the exponent's limit, this keeps arithmetic and printing quick. */
  public static final int MAX_DIGITS = 1000;

  private static final int MAX_SCALE = 10_000;
  private static final BigInteger TOO_LARGE = BigInteger.TEN.pow(MAX_DIGITS);

  private static final long[] POWERS_OF_TEN =
      LongStream.iterate(1, n -> n * 10).limit(19).toArray();

  private Numbers() {}

  public static Number of(long value) {
    if (value == (int) value) {
      return (int) value;
    }
    return value;
  }

  /**
   * Returns the normal form, or null for a class of number that is not the JDK's usual ones.
   *
   * @throws Refusal if JSON has no such number, or it is past the limits
   */
  public static @Nullable Number normal(Number number) {
    if (number instanceof Integer) {
      return number;
    } else if (number instanceof Long value) {
      return value == value.intValue() ? of(value) : value;
    } else if (number instanceof Double || number instanceof Float) {
      if (!Double.isFinite(number.doubleValue())) {
        throw new Refusal("JSON has no number " + number);
      }
      // 0.1f means 0.1, not 0.10000000149011612.
      return number instanceof Float value
          ? Double.valueOf(NumberOutput.toString(value, true))
          : number;
    } else if (number instanceof Short || number instanceof Byte) {
      return number.intValue();
    } else if (number instanceof BigInteger value) {
      return whole(value);
    } else if (number instanceof BigDecimal value) {
      return value.scale() == 0 ? whole(value.unscaledValue()) : fraction(value);
    }
    return null;
  }

  private static Number whole(BigInteger value) {
    if (value.bitLength() < 64) {
      return of(value.longValue());
    } else if (value.abs().compareTo(TOO_LARGE) >= 0) {
      throw tooLarge();
    }
    return value.getClass() == BigInteger.class ? value : new BigInteger(value.toByteArray());
  }

  private static Number fraction(BigDecimal value) {
    if (value.unscaledValue().bitLength() > 4 * MAX_DIGITS
        || Math.abs((long) value.scale()) > 2 * MAX_SCALE) {
      throw tooLarge();
    }
    BigDecimal exact = new BigDecimal(value.unscaledValue(), value.scale()).stripTrailingZeros();
    if (exact.precision() > MAX_DIGITS || Math.abs(exact.scale()) > MAX_SCALE) {
      throw tooLarge();
    }
    if (exact.precision() <= 17) {
      double near = Double.parseDouble(exact.toString());
      if (Double.isFinite(near) && decimal(near).compareTo(exact) == 0) {
        return near;
      }
    }
    // With scale 0 it would print, and so come back, as a whole number.
    return exact.scale() == 0 ? exact.setScale(1) : exact;
  }

  /** Reads a JSON number that has a fraction or an exponent. */
  public static Number parseFraction(String text) {
    if (text.length() <= 16 && text.indexOf('e') < 0 && text.indexOf('E') < 0) {
      return Double.valueOf(text);
    }
    try {
      BigDecimal value = new BigDecimal(text);
      return value.signum() == 0 ? Double.valueOf(text) : fraction(value);
    } catch (NumberFormatException exponentOverflow) {
      throw tooLarge();
    }
  }

  private static Refusal tooLarge() {
    return new Refusal(
        "A number may have " + MAX_DIGITS + " digits and an exponent of " + MAX_SCALE + " at most");
  }

  public static BigDecimal decimal(Number number) {
    if (number instanceof BigDecimal value) {
      return value;
    } else if (number instanceof BigInteger value) {
      return new BigDecimal(value);
    } else if (number instanceof Double value) {
      return new BigDecimal(text(value));
    }
    return BigDecimal.valueOf(number.longValue());
  }

  /** Returns the shortest digits, which before JDK 19 {@link Double#toString} may not give. */
  public static String text(double number) {
    return NumberOutput.toString(number, true);
  }

  /** Adds exactly, in decimal: whole numbers never overflow, and 0.1 + 0.2 is 0.3. */
  public static Number add(Number a, Number b) {
    if (a instanceof Integer && b instanceof Integer) {
      return of(a.longValue() + b.longValue());
    }
    BigDecimal sum = decimal(a).add(decimal(b));
    try {
      return isWhole(a) && isWhole(b) ? whole(sum.toBigInteger()) : fraction(sum);
    } catch (Refusal refusal) {
      throw refusal.explained();
    }
  }

  public static boolean isWhole(@Nullable Object value) {
    return value instanceof Integer || value instanceof Long || value instanceof BigInteger;
  }

  static int size(Number number) {
    if (number instanceof Integer || number instanceof Long) {
      long value = number.longValue();
      if (value == Long.MIN_VALUE) {
        return 20;
      }
      long magnitude = Math.abs(value) | 1;
      int guess = ((64 - Long.numberOfLeadingZeros(magnitude)) * 1233) >> 12; // times log10(2)
      return guess + (magnitude >= POWERS_OF_TEN[guess] ? 1 : 0) + (value < 0 ? 1 : 0);
    }
    return number instanceof Double ? 8 : number.toString().length();
  }
}
