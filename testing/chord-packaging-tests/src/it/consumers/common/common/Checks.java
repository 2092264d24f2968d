package common;

import dev.chord.api.ChordException;

/** The checks of the outside projects, which have no test library. */
public final class Checks {
  private Checks() {}

  public static void check(boolean holds) {
    if (!holds) {
      throw new AssertionError();
    }
  }

  public static void fails(Class<? extends ChordException> expected, Runnable call) {
    try {
      call.run();
    } catch (ChordException e) {
      if (expected.isInstance(e)) {
        return;
      }
      throw e;
    }
    throw new AssertionError("No " + expected.getName());
  }
}
