package dev.chord.internal.web.live;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.chord.internal.runtime.Logs;
import dev.chord.internal.web.access.Permit;
import dev.chord.internal.web.live.Transport.Ending;
import dev.chord.internal.web.problem.Problem;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A socket or an event stream, with no thread of its own.
 *
 * <p>At most one frame is on its way. The next is composed only when that one has gone, from
 * whatever is ready by then. Requests run one at a time on the hub's workers. The connection's lock
 * guards what a frame is composed from, and is never held while calling the container or the
 * policy.
 */
public abstract class Connection extends Pump {
  protected final Hub hub;
  protected final Subscriptions subscriptions;
  protected final Caller caller;

  /** The caller's, kept here so that a broadcast visits one object fewer. */
  private final BooleanSupplier signedOut;

  private final Transport transport;
  private CompletableFuture<?> lastTask = completedFuture(null);
  private int rechecksPending;
  private volatile boolean ended;
  private volatile long lastSignOfLife = System.nanoTime();
  private long lastPing;

  protected Connection(Hub hub, Caller caller, Transport transport) {
    super(hub.senders);
    this.hub = hub;
    this.caller = caller;
    signedOut = caller.signedOut();
    this.transport = transport;
    subscriptions = new Subscriptions(hub, this);
    // Clients that connect together, as after a restart, are not all pinged together.
    long spread = hub.limits.heartbeat().toNanos() / 2;
    lastPing = System.nanoTime() - ThreadLocalRandom.current().nextLong(spread + 1);
  }

  /** Returns all that is ready to be sent, or null. Called under the lock. */
  protected abstract @Nullable String compose();

  /** Has a heartbeat sent with the next frame. Called under the lock. */
  protected abstract void queuePing();

  /** Has the client told that a subscription has ended. Called under the lock. */
  protected abstract void queueFailure(long id, Problem problem);

  /** Called when a frame has gone. */
  protected abstract void afterSend();

  /** Returns whether the client waits for the answer to a write. */
  protected boolean owesAnswers() {
    return false;
  }

  /** Asks the policy again about what the connection holds. Runs as a task. */
  protected void judgeAgain() {
    subscriptions.judgeAgain();
  }

  /** Gives up what the connection holds. Runs as a task, after all requests. */
  protected CompletableFuture<?> release() {
    subscriptions.removeAll();
    return completedFuture(null);
  }

  /** Begins to serve the client. */
  public final void start() {
    hub.add(this);
    sendSoon();
  }

  public final Permit permit(String contextId) {
    return hub.permit(caller.user(), contextId);
  }

  /** Runs a task on a worker, after those before it. */
  protected final synchronized void inTurn(Runnable task) {
    lastTask =
        lastTask
            .thenCompose(unused -> subscriptions.settled())
            .thenRunAsync(task, hub.workers)
            .exceptionally(this::fail);
  }

  protected final void sendSoon() {
    signal();
  }

  /** Sends a frame, if anything is ready. */
  @Override
  final void work() {
    try {
      String frame;
      synchronized (this) {
        frame = isOver() || rechecksPending > 0 ? null : compose();
      }
      if (frame == null) {
        done();
      } else {
        transport.send(frame, this::onSent);
      }
    } catch (RuntimeException | Error e) {
      // This thread serves other clients too.
      fail(e);
    }
  }

  private void onSent() {
    afterSend();
    done();
  }

  private @Nullable Void fail(Throwable failure) {
    Logs.warn("A web connection failed", failure);
    end(Ending.FAULT);
    return null;
  }

  /** Returns whether the connection has ended, and ends it if its user has signed out. */
  protected final boolean isOver() {
    if (!ended && signedOut.getAsBoolean()) {
      end(Ending.SIGNED_OUT);
    }
    return ended;
  }

  protected final void noteSignOfLife() {
    lastSignOfLife = System.nanoTime();
  }

  /** Holds frames back from now until the policy has answered. */
  final synchronized void recheck() {
    rechecksPending++;
    inTurn(
        () -> {
          judgeAgain();
          synchronized (this) {
            rechecksPending--;
          }
          sendSoon();
        });
  }

  final void tick(long now) {
    if (isOver()) {
      return;
    } else if (now - lastSignOfLife > hub.limits.patience().toNanos()) {
      end(Ending.SILENT);
    } else if (now - lastPing >= hub.limits.heartbeat().toNanos()) {
      lastPing = now;
      synchronized (this) {
        queuePing();
      }
      sendSoon();
    }
  }

  /** Ends the connection, from either side. It does not block; a second call does nothing. */
  public final synchronized void end(Ending ending) {
    if (!ended) {
      ended = true;
      var closed = CompletableFuture.runAsync(() -> transport.close(ending), hub.workers);
      var released = lastTask.thenComposeAsync(unused -> release(), hub.workers);
      lastTask = CompletableFuture.allOf(closed, released).handle((a, b) -> hub.remove(this));
    }
  }
}
