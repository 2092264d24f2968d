package dev.chord.internal.value;

import dev.chord.api.InvalidInputException;

/**
 * How large a value may be.
 *
 * @param bytes the most that {@link Values#size} may be
 * @param depth how many levels objects and lists may nest
 */
public record Limits(long bytes, int depth) {
  /** The most that a context can be allowed to nest: all code that walks values recurses. */
  public static final int MAX_DEPTH = 512;

  /** Room for any context, also inside a patch or an envelope. */
  public static final Limits WIDEST = new Limits(Integer.MAX_VALUE, MAX_DEPTH + 8);

  /** Returns the limits of a patch, which spells out paths and wraps its values. */
  public Limits forPatch() {
    return new Limits(2 * bytes + 65_536, depth + 2);
  }

  /** Throws {@link InvalidInputException} if the value is past a limit. */
  public void check(ObjectValue value) {
    if (Values.size(value) > bytes) {
      throw tooLarge().explained();
    } else if (Values.isDeeperThan(value, depth)) {
      throw tooDeep().explained();
    }
  }

  public Refusal tooLarge() {
    return new Refusal("The data is larger than the limit of " + bytes + " bytes");
  }

  public Refusal tooDeep() {
    return new Refusal("The data nests deeper than the limit of " + depth + " levels");
  }
}
