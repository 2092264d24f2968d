package dev.chord;

import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A handle whose commands on one context run one at a time, in the order in which they were given,
 * on the builder's executor. Writes that are queued together go to the store together, each with
 * its own version and result. All handles of one id in one {@link Chord} share one queue, which
 * exists only while it holds something. Other writers can still write in between. Thread-safe; only
 * Chord implements it.
 *
 * <p>A command fails alone, through its future: with {@link dev.chord.api.OverloadedException} at
 * once if the queue is full. One whose future is cancelled before its turn is skipped. Futures
 * complete on the executor; neither a command nor a callback may wait for a later command.
 *
 * @param <S> the application's state, which only commands touch and so needs no lock
 */
public interface Mailbox<S extends @Nullable Object> extends AutoCloseable {

  /** Returns the context's id. */
  String id();

  /** Queues an edit, whose values are copied before this returns. */
  CompletableFuture<Commit> write(Edit edit);

  /** Queues a write as by {@link Chord#set}. */
  default CompletableFuture<Commit> set(Map<String, ?> data) {
    return write(Edit.set(data));
  }

  /** Queues a write as by {@link Chord#update}. */
  default CompletableFuture<Commit> update(Map<String, ?> changes) {
    return write(Edit.update(changes));
  }

  /**
   * Queues a command, which runs exactly once, after the earlier writes have been committed. It
   * gets the handle's state, and may read and write through {@link Chord}.
   */
  <T extends @Nullable Object> CompletableFuture<T> submit(
      Function<? super S, ? extends T> command);

  /** Reads the context at once, without waiting for the queue. */
  Optional<Context> get();

  /**
   * Answers a client as {@link Chord#sync(String, Revision)} does, without waiting for the queue.
   */
  Sync sync(@Nullable Revision known);

  /**
   * Refuses further commands through this handle, and waits for those that are queued. The wait
   * ends early once no command has ended for twice the builder's timeout, or on an interrupt that
   * comes during it; the thread's interrupt status is kept. Closing is optional: an idle handle
   * holds nothing but its state.
   */
  @Override
  void close();
}
