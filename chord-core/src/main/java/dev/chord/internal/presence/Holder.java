package dev.chord.internal.presence;

import dev.chord.Presence;
import dev.chord.api.ChordException;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.mailbox.QueuedCalls;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.Members;
import dev.chord.internal.value.Values;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One holder of a member's value. */
final class Holder implements Presence {
  final Members.Seat seat;

  private final Presences presences;
  private final String id;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** The last value that the store has taken; {@link Values#ABSENT} until it has joined. */
  private volatile @Nullable Object value = Values.ABSENT;

  Holder(Presences presences, String id, Members.Seat seat) {
    this.presences = presences;
    this.id = id;
    this.seat = seat;
  }

  @Override
  public void set(@Nullable Object given) {
    Object copy = presences.binding().value(given);
    presences.write(id, holding(copy));
    value = copy;
  }

  @Override
  public CompletableFuture<@Nullable Void> setAsync(@Nullable Object given) {
    return QueuedCalls.failing(
        () -> {
          Object copy = presences.binding().value(given);
          // A cancel must not reach the step that notes the value: the write is made all the same.
          return presences.queue(id, holding(copy)).thenAccept(done -> value = copy).copy();
        });
  }

  private Function<Draft, Boolean> holding(@Nullable Object copy) {
    return draft -> {
      if (closed.get()) {
        throw new ChordException("This member has left " + Values.quote(id));
      } else if (draft.context() == null && value != Values.ABSENT) {
        return false; // Only joining creates a context: else none with members could be deleted.
      }
      Members members = new Members(draft);
      members.hold(seat, copy, presences.leases().until(draft.now()));
      members.save();
      return true;
    };
  }

  /** Mends, in a renewal, what the context has lost of this holder. */
  void keep(Members members, boolean isStored, long until) {
    Object last = value;
    try {
      if (isStored) {
        members.restore(seat.path());
      } else if (last != Values.ABSENT) {
        members.hold(seat, last, until);
      }
    } catch (InvalidInputException e) {
      Logs.debug("A member no longer fits " + Values.quote(id), e);
    }
  }

  @Override
  public void close() {
    try {
      if (abandon()) {
        presences.write(id, this::leave);
      }
    } catch (ChordException e) {
      leaveLater(e);
    }
  }

  @Override
  public CompletableFuture<@Nullable Void> closeAsync() {
    return (abandon() ? presences.queue(id, this::leave) : CompletableFuture.completedFuture(true))
        .exceptionally(this::leaveLater)
        .thenAccept(left -> {});
  }

  /** Stops the renewals, and returns whether this call did. */
  boolean abandon() {
    boolean first = !closed.getAndSet(true);
    if (first) {
      presences.leases().remove(id, this);
    }
    return first;
  }

  private boolean leave(Draft draft) {
    Members members = new Members(draft);
    members.release(seat);
    members.save();
    return true;
  }

  private boolean leaveLater(Throwable cause) {
    Logs.debug("A member of " + Values.quote(id) + " goes with the next renewal", cause);
    return false;
  }
}
