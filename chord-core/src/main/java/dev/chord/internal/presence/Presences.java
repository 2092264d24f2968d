package dev.chord.internal.presence;

import dev.chord.Operation;
import dev.chord.Presence;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Pointer;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.mailbox.Mailboxes;
import dev.chord.internal.mailbox.QueuedCalls;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.state.Draft;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Lets members join, and makes their holders' writes. */
public record Presences(
    Calls calls, Binding binding, Writes writes, Mailboxes mailboxes, Leases leases)
    implements QueuedCalls.Joins {

  public Presence join(String id, String path, @Nullable Object value) {
    Holder holder = holder(id, path);
    try {
      holder.set(value);
      return holder;
    } catch (Throwable e) {
      holder.abandon();
      throw e;
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The callbacks do not throw.
  public CompletableFuture<Presence> joinAsync(String id, String path, @Nullable Object value) {
    Holder holder = holder(id, path);
    CompletableFuture<Presence> joined = new CompletableFuture<>();
    holder
        .setAsync(value)
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                holder.abandon();
                joined.completeExceptionally(
                    failure instanceof CompletionException ? failure.getCause() : failure);
              } else if (!joined.complete(holder)) {
                holder.closeAsync();
              }
            });
    return joined;
  }

  private Holder holder(String id, String path) {
    calls.check(id);
    if (Pointer.parse(path).equals(Pointer.ROOT)) {
      throw new InvalidInputException("A member's path must name a key, such as /online/42");
    }
    Holder holder = new Holder(this, id, leases.newSeat(path));
    leases.add(id, holder);
    return holder;
  }

  void write(String id, Function<Draft, Boolean> operation) {
    calls.run(Operation.PRESENCE, id, () -> writes.executeInTurn(id, operation, false));
  }

  CompletableFuture<Boolean> queue(String id, Function<Draft, Boolean> operation) {
    return QueuedCalls.failing(() -> mailboxes.write(id, Operation.PRESENCE, operation));
  }
}
