package dev.chord.live;

import dev.chord.Edit;
import dev.chord.Mailbox;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.engine.Engine;
import dev.chord.engine.PlannedEdit;
import dev.chord.engine.Request;
import dev.chord.internal.value.Values;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The application's end of a mailbox, which holds its state. */
final class Handle<S extends @Nullable Object> implements Mailbox<S> {
  private final Engine engine;
  private final Mailboxes mailboxes;
  private final String id;
  private final S state;
  private volatile boolean closed;

  Handle(Engine engine, Mailboxes mailboxes, String id, S state) {
    this.engine = engine;
    this.mailboxes = mailboxes;
    this.id = id;
    this.state = state;
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public CompletableFuture<Commit> write(Edit edit) {
    PlannedEdit planned = PlannedEdit.of(edit);
    try {
      return post(Letter.write(new Request<>(engine.prepare(id, edit)), planned.kind()));
    } catch (ChordException e) {
      engine.telemetry.start(planned.kind(), id).end(e);
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> submit(
      Function<? super S, ? extends T> command) {
    Objects.requireNonNull(command, "command");
    try {
      return post(Letter.<T>command(() -> command.apply(state)));
    } catch (ChordException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private <T> CompletableFuture<T> post(Letter<T> letter) {
    if (closed) {
      throw new ChordException("This mailbox of " + Values.quote(id) + " is closed");
    }
    engine.transactions.checkOutside();
    mailboxes.post(id, letter);
    return letter.future();
  }

  @Override
  public Optional<Context> get() {
    return engine.reads.get(id);
  }

  @Override
  public Sync sync(@Nullable Revision known) {
    return engine.reads.sync(id, known == null ? 0 : known.version(), known);
  }

  @Override
  public void close() {
    closed = true;
    mailboxes.drain(id);
  }
}
