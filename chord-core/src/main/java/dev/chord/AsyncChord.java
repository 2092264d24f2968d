package dev.chord;

import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The calls of {@link Chord} in forms that never block the caller, for event loops. Each fails
 * through its future, with {@link dev.chord.api.OverloadedException} if too many are waiting.
 * Futures complete on Chord's threads, so a callback should not block.
 *
 * <p>Writes go through the context's {@link Mailbox}: they keep their order, and share commits.
 * Reads do not wait for them. Thread-safe; only Chord implements it.
 */
public interface AsyncChord {
  /** Reads as {@link Chord#get(String)} does. */
  CompletableFuture<Optional<Context>> get(String id);

  /** Answers a client as {@link Chord#sync(String, Revision)} does. */
  CompletableFuture<Sync> sync(String id, @Nullable Revision known);

  /** Writes as {@link Chord#write} does. The edit's values are copied before this returns. */
  CompletableFuture<Commit> write(String id, Edit edit);

  /** Deletes as {@link Chord#delete(String)} does. */
  CompletableFuture<Boolean> delete(String id);

  /** Deletes as {@link Chord#delete(String, Revision)} does. */
  CompletableFuture<@Nullable Void> delete(String id, Revision expected);

  /** Joins as {@link Chord#join} does. If the future is cancelled, the member leaves. */
  CompletableFuture<Presence> join(String id, String path, @Nullable Object value);
}
