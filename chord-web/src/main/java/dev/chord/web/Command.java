package dev.chord.web;

import dev.chord.Edit;

/**
 * A write that clients ask for by name, and the server decides: the way to keep rules on the
 * server. A user needs it listed in {@link Access#commands}.
 */
@FunctionalInterface
public interface Command {
  /**
   * Returns the edit to make. It is applied to the very data that the call shows, or the command
   * runs again; so it must be quick, and have no effects of its own.
   *
   * @throws RefusedException to write nothing and tell the client why
   */
  Edit run(Call call);
}
