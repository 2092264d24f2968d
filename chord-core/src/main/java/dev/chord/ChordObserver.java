package dev.chord;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Hears of each operation, for metrics, traces or logs. It is called on the thread that does the
 * work, so it must be quick and thread-safe. For a write through a {@link Mailbox} that is the
 * executor's thread, on which the spans of writes that are sent together overlap. What it throws is
 * logged and ignored.
 */
@FunctionalInterface
public interface ChordObserver {

  /**
   * Called before an operation.
   *
   * @param contextId null for an operation on many contexts
   * @return what hears how it ends
   */
  Span onStart(Operation operation, @Nullable String contextId);

  /**
   * One operation. It ends by exactly one of {@link #onStop} and {@link #onException}, on the
   * thread that started it.
   */
  interface Span {

    /**
     * Called when another write of the same commit starts next on this thread. This one is still
     * under way, but is no longer the thread's current span: the next is its sibling, not its
     * child.
     */
    default void onSetAside() {}

    /** Called after the operation has succeeded. */
    default void onStop(Duration duration) {}

    /** Called after the operation has failed, with what its caller gets. */
    default void onException(Throwable failure, Duration duration) {}
  }
}
