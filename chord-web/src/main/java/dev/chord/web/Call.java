package dev.chord.web;

import java.security.Principal;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a {@link Command} decides from. Immutable; only Chord implements it. */
public interface Call {
  /**
   * Returns who calls. If nobody is logged in, this ends the command, and the client gets status
   * 401.
   */
  Principal user();

  /** Returns the context's id. */
  String contextId();

  /** Returns the whole data, whatever the user's view; empty if the context is missing. */
  Map<String, @Nullable Object> data();

  /** Returns the whole data as a record or POJO, as {@link dev.chord.api.Context#as} does. */
  <T> T data(Class<T> type);

  /** Returns the client's arguments, which nobody has checked; empty if it gave none. */
  Map<String, @Nullable Object> args();

  /**
   * Returns the arguments as a record or POJO. If they do not fit, this ends the command, and the
   * client gets status 400.
   */
  <T> T args(Class<T> type);
}
