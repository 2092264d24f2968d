package dev.chord.api;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;

/**
 * Names one state of one context. The stamp tells it from a state that has the same version because
 * the context was recreated, restored or rolled back. In JSON, within a context too, it is its
 * {@linkplain #toString text}.
 *
 * @param version 1 for a new context, then one more with each write that changes it
 * @param stamp random bits given to that write
 */
public record Revision(long version, long stamp) {

  /**
   * Creates a revision.
   *
   * @throws InvalidInputException if the version is less than 1
   */
  public Revision {
    if (version < 1) {
      throw new InvalidInputException("A version must be 1 or more, not " + version);
    }
  }

  /**
   * Reads what {@link #toString} gave.
   *
   * @throws InvalidInputException if it is anything else
   */
  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static Revision parse(String text) {
    int dash = text.indexOf('-');
    if (dash > 0 && text.length() <= 33) {
      try {
        long version = Long.parseLong(text, 0, dash, 10);
        long stamp = Long.parseUnsignedLong(text, dash + 1, text.length(), 36);
        Revision revision = new Revision(version, stamp);
        if (revision.toString().equals(text)) {
          return revision;
        }
      } catch (NumberFormatException | InvalidInputException e) {
        throw malformed(text);
      }
    }
    throw malformed(text);
  }

  private static InvalidInputException malformed(String text) {
    return new InvalidInputException(
        Bridge.quote(text) + " is not a revision; one looks like '12-3w5e11264sgsf'");
  }

  /** Returns text such as {@code 12-3w5e11264sgsf}, safe in a URL, an ETag or an SSE id. */
  @JsonValue
  @Override
  public String toString() {
    // Long.toUnsignedString goes through a BigInteger for half of all stamps.
    char[] digits = new char[13];
    int start = digits.length;
    long rest = stamp;
    do {
      long quotient = (rest >>> 1) / 18;
      digits[--start] = Character.forDigit((int) (rest - 36 * quotient), 36);
      rest = quotient;
    } while (rest != 0);
    return version + "-" + new String(digits, start, digits.length - start);
  }
}
