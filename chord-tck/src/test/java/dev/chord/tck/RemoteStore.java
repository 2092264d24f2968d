package dev.chord.tck;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outcome;
import dev.chord.spi.Write;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/**
 * A correct store that waits for replies, made to be broken by overriding. As in SQL, only the
 * second round trip of a commit applies it.
 */
class RemoteStore extends HeapStore {
  /** Stands for the network. */
  static final class Wire implements Breaker {
    private CompletableFuture<Void> held;
    private CompletableFuture<Void> released;
    private int left;

    synchronized Future<Void> reply() {
      if (released == null || left-- > 0) {
        return CompletableFuture.completedFuture(null);
      }
      held.complete(null);
      return released;
    }

    @Override
    public synchronized CompletableFuture<Void> stallAfter(int replies) {
      left = replies;
      released = new CompletableFuture<>();
      held = new CompletableFuture<>();
      return held;
    }

    @Override
    public synchronized void cut() {
      released.completeExceptionally(new IOException("Connection reset"));
    }

    @Override
    public synchronized void resume() {
      if (released != null) {
        released.complete(null);
        released = null;
      }
    }
  }

  RemoteStore(Server server) {
    super(server);
  }

  void await(Future<Void> reply, Deadline deadline)
      throws InterruptedException, ExecutionException, TimeoutException {
    reply.get(deadline.remainingNanos(), NANOSECONDS);
  }

  void keepInterrupt() {
    Thread.currentThread().interrupt();
  }

  Outcome unanswered(StoreUnavailableException failure) {
    return new Outcome.Unknown(failure);
  }

  private void roundTrip(Deadline deadline) {
    try {
      await(server.wire.reply(), deadline);
    } catch (InterruptedException e) {
      keepInterrupt();
      throw new StoreUnavailableException("Interrupted", e);
    } catch (ExecutionException | TimeoutException e) {
      throw new StoreUnavailableException("No reply", e);
    }
  }

  private Outcome send(Supplier<Outcome> commit, Deadline deadline) {
    roundTrip(deadline);
    Outcome outcome = commit.get();
    try {
      roundTrip(deadline);
      return outcome;
    } catch (StoreUnavailableException e) {
      return unanswered(e);
    }
  }

  @Override
  public Log read(String id, Mark known, Deadline deadline) {
    roundTrip(deadline);
    return super.read(id, known, deadline);
  }

  @Override
  public Outcome commit(Write write, Deadline deadline) {
    return send(() -> super.commit(write, deadline), deadline);
  }

  @Override
  public Outcome commitAtomically(List<Write> writes, Deadline deadline) {
    return send(() -> super.commitAtomically(writes, deadline), deadline);
  }

  @Override
  public Iterator<String> scan(String prefix) {
    roundTrip(Deadline.after(Duration.ofMinutes(1)));
    return super.scan(prefix);
  }
}
