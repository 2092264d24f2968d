package dev.chord.web;

import dev.chord.api.Delta;
import dev.chord.internal.web.access.Grant;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What one user may do with one context. Immutable; only Chord implements it.
 *
 * <pre>{@code
 * Access.read()
 *     .view("player:" + name, data -> withoutOtherHands(data, name))
 *     .commands("draw", "play")
 *     .presence(Pointer.of("online", name).toString());
 * }</pre>
 */
public sealed interface Access permits Grant {
  /** Returns the access that allows nothing. */
  static Access none() {
    return Grant.NONE;
  }

  /** Returns the access that allows reading and subscribing. */
  static Access read() {
    return Grant.READ;
  }

  /** Returns the access that also allows creating, changing and deleting the context. */
  static Access readWrite() {
    return Grant.READ_WRITE;
  }

  /**
   * Returns an access that shows only what a pure function makes of the data, in place of any
   * earlier view. The user's own writes apply to that view, and are refused where the view differs
   * from the data or would not show the result. The user cannot delete the context.
   *
   * @param name stands for the function: all who have this name for a context share one result, so
   *     it must hold whatever the function depends on, such as the user's name
   */
  Access view(String name, UnaryOperator<Map<String, @Nullable Object>> function);

  /**
   * Returns an access whose writes are refused unless a judge accepts their delta, within the same
   * atomic step. The judge sees the whole data's delta, may run more than once, and may throw
   * {@link RefusedException}. It is not asked about commands or presence. The user cannot delete
   * the context.
   */
  Access writesOnlyIf(Predicate<? super Delta> judge);

  /** Returns an access that also allows these {@linkplain Command commands}. */
  Access commands(String... names);

  /**
   * Returns an access that lets the user show presence at a JSON Pointer, or at a key directly
   * under it. That replaces whatever is there, and creates a missing context.
   *
   * @throws dev.chord.api.InvalidInputException if the path is malformed
   */
  Access presence(String path);
}
