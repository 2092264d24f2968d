package dev.chord.internal.mailbox;

import dev.chord.Edit;
import dev.chord.Mailbox;
import dev.chord.api.ChordException;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.commit.Request;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.edit.PlannedEdit;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Telemetry;
import dev.chord.internal.storage.Reads;
import dev.chord.internal.value.Values;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The application's end of a mailbox, which holds its state. */
final class MailboxHandle<S extends @Nullable Object> implements Mailbox<S> {
  private final Calls calls;
  private final Telemetry telemetry;
  private final Reads reads;
  private final Writes writes;
  private final Mailboxes mailboxes;
  private final String id;
  private final S state;
  private volatile boolean closed;

  MailboxHandle(
      Calls calls,
      Telemetry telemetry,
      Reads reads,
      Writes writes,
      Mailboxes mailboxes,
      String id,
      S state) {
    this.calls = calls;
    this.telemetry = telemetry;
    this.reads = reads;
    this.writes = writes;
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
      return post(QueuedCommand.write(new Request<>(writes.prepare(id, planned)), planned.kind()));
    } catch (ChordException e) {
      telemetry.start(planned.kind(), id).end(e);
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public <T extends @Nullable Object> CompletableFuture<T> submit(
      Function<? super S, ? extends T> command) {
    Objects.requireNonNull(command, "command");
    try {
      return post(QueuedCommand.<T>command(() -> command.apply(state)));
    } catch (ChordException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private <T> CompletableFuture<T> post(QueuedCommand<T> command) {
    if (closed) {
      throw new ChordException("This mailbox of " + Values.quote(id) + " is closed");
    }
    calls.checkWritable();
    mailboxes.post(id, command);
    return command.future();
  }

  @Override
  public Optional<Context> get() {
    return reads.get(id);
  }

  @Override
  public Sync sync(@Nullable Revision known) {
    return reads.sync(id, known == null ? 0 : known.version(), known);
  }

  @Override
  public void close() {
    closed = true;
    mailboxes.drain(id);
  }
}
