package dev.chord;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One holder of a member's value, from {@link Chord#join}. The value is at its path in the context
 * while any holder of that path is alive; of several holders, the one that set its value last
 * shows. Thread-safe; only Chord implements it.
 */
public interface Presence extends AutoCloseable {
  /**
   * Replaces this holder's value. After {@link #close} it throws {@link
   * dev.chord.api.ChordException}.
   */
  void set(@Nullable Object value);

  /** Does as {@link #set}, without blocking. Such calls are applied in order. */
  CompletableFuture<@Nullable Void> setAsync(@Nullable Object value);

  /**
   * Leaves. If the store cannot be written now, this does not throw: the value goes when it can be.
   * A second call does nothing.
   */
  @Override
  void close();

  /** Does as {@link #close}, without blocking. */
  CompletableFuture<@Nullable Void> closeAsync();
}
