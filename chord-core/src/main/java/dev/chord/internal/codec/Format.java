package dev.chord.internal.codec;

import dev.chord.api.Change;
import dev.chord.internal.state.Lifetime;
import java.util.List;

/** The constants of the format. None may ever change. */
final class Format {
  static final int BASE = 1;
  static final int INCREMENT = 2;

  /** The kinds of format 2: as those two, and followed by the bookkeeping or its changes. */
  static final int BASE_2 = 3;

  static final int INCREMENT_2 = 4;

  static final int NULL = 0;
  static final int FALSE = 1;
  static final int TRUE = 2;
  static final int LONG = 3;
  static final int DOUBLE = 4;
  static final int BIG = 5;
  static final int TEXT = 6;
  static final int LIST = 7;
  static final int OBJECT = 8;

  /** The low two bits of a text's header. */
  static final int REFERENCE = 0;

  static final int UTF_8 = 1;
  static final int UTF_16 = 2;

  /** Keys of up to this many chars enter the entry's table, while it has room. */
  static final int SHARED_KEY_CHARS = 64;

  static final int SHARED_KEYS = 4096;

  /** Each is stored as its index. */
  static final List<Change.Action> ACTIONS =
      List.of(Change.Action.ADDED, Change.Action.MODIFIED, Change.Action.REMOVED);

  static final List<Lifetime.Kind> LIFETIMES =
      List.of(
          Lifetime.Kind.UNSET,
          Lifetime.Kind.IDLE,
          Lifetime.Kind.OWN,
          Lifetime.Kind.NEVER,
          Lifetime.Kind.GONE);

  private Format() {}
}
