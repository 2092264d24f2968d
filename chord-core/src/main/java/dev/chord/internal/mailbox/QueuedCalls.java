package dev.chord.internal.mailbox;

import dev.chord.AsyncChord;
import dev.chord.Edit;
import dev.chord.Operation;
import dev.chord.Presence;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.commit.Removals;
import dev.chord.internal.runtime.Background;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.storage.Reads;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The calls that do not block: writes go to a mailbox, and reads to background threads. */
public record QueuedCalls(
    Calls calls,
    Background background,
    Reads reads,
    Mailboxes mailboxes,
    Removals removals,
    Joins joins)
    implements AsyncChord {
  /** Presence, which itself writes through mailboxes. */
  public interface Joins {
    CompletableFuture<Presence> joinAsync(String id, String path, @Nullable Object value);
  }

  @Override
  public CompletableFuture<Optional<Context>> get(String id) {
    return background.call(() -> reads.get(id));
  }

  @Override
  public CompletableFuture<Sync> sync(String id, @Nullable Revision known) {
    return background.call(() -> reads.sync(id, known == null ? 0 : known.version(), known));
  }

  @Override
  public CompletableFuture<Commit> write(String id, Edit edit) {
    return failing(() -> mailboxes.handle(id, id).write(edit));
  }

  @Override
  public CompletableFuture<Boolean> delete(String id) {
    return inOrder(id, () -> removals.delete(id));
  }

  @Override
  public CompletableFuture<@Nullable Void> delete(String id, Revision expected) {
    Objects.requireNonNull(expected, "expected");
    return inOrder(id, () -> removals.take(id, expected)).thenAccept(taken -> {});
  }

  @Override
  public CompletableFuture<Presence> join(String id, String path, @Nullable Object value) {
    return failing(() -> joins.joinAsync(id, path, value));
  }

  private <T> CompletableFuture<T> inOrder(String id, Supplier<T> deletion) {
    return failing(
        () -> mailboxes.handle(id, id).submit(unused -> calls.run(Operation.DELETE, id, deletion)));
  }

  /** Turns a refusal on the caller's thread into a failed future. */
  public static <T extends @Nullable Object> CompletableFuture<T> failing(
      Supplier<CompletableFuture<T>> call) {
    try {
      return call.get();
    } catch (ChordException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
