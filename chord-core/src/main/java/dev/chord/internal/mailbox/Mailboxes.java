package dev.chord.internal.mailbox;

import dev.chord.Mailbox;
import dev.chord.Operation;
import dev.chord.api.ChordException;
import dev.chord.api.OverloadedException;
import dev.chord.internal.commit.Request;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.runtime.Telemetry;
import dev.chord.internal.state.Draft;
import dev.chord.internal.storage.Reads;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An instance's queues of commands. A queue exists, and has one task on the executor, only while it
 * holds something. Its monitor is never held over a command or a wait, so no virtual thread pins.
 */
public final class Mailboxes {
  private static final int MAX_BATCH = 256;

  /** After so many commands or commits, other queues get the thread. */
  private static final int TURN = 64;

  private final Calls calls;
  private final Settings settings;
  private final Telemetry telemetry;
  private final Reads reads;
  private final Writes writes;
  private final Executor executor;
  private final ConcurrentHashMap<String, Queue> queues = new ConcurrentHashMap<>();
  private final LongAdder progress = new LongAdder();
  private volatile boolean closing;

  public Mailboxes(
      Calls calls,
      Settings settings,
      Telemetry telemetry,
      Reads reads,
      Writes writes,
      Executor executor) {
    this.calls = calls;
    this.settings = settings;
    this.telemetry = telemetry;
    this.reads = reads;
    this.writes = writes;
    this.executor = executor;
  }

  public <S extends @Nullable Object> Mailbox<S> handle(String id, S state) {
    calls.check(id);
    return new MailboxHandle<>(calls, telemetry, reads, writes, this, id, state);
  }

  /** Queues a write of Chord's own. */
  public <T> CompletableFuture<T> write(String id, Operation kind, Function<Draft, T> operation) {
    calls.checkWritable();
    QueuedCommand<T> command = QueuedCommand.write(new Request<>(operation), kind);
    post(id, command);
    return command.future();
  }

  /** Queues a command, or throws if there is no room or Chord is closing. */
  void post(String id, QueuedCommand<?> command) {
    boolean added;
    do {
      added = queues.computeIfAbsent(id, Queue::new).add(command);
    } while (!added);
  }

  /** Waits for the commands that are queued now, unless one of them is the caller. */
  void drain(String id) {
    Queue queue = queues.get(id);
    QueuedCommand<Boolean> last = QueuedCommand.command(() -> true);
    if (queue != null && !queue.isMine() && queue.addMarker(last)) {
      await(last.future()::isDone);
    }
  }

  /**
   * Waits for a condition while commands keep ending; one may take the whole timeout. Only a new
   * interrupt ends the wait: a thread often closes its resources because it was interrupted.
   */
  private void await(BooleanSupplier done) {
    boolean interrupted = Thread.interrupted();
    Duration patience = settings.timeout().multipliedBy(2);
    Deadline deadline = Deadline.after(patience);
    long seen = progress.sum();
    while (!done.getAsBoolean()
        && !deadline.hasPassed()
        && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(500_000);
      if (progress.sum() != seen) {
        seen = progress.sum();
        deadline = Deadline.after(patience);
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Refuses new commands and waits for the queued ones. Any that cannot be waited for fail. */
  public void close() {
    closing = true;
    await(() -> queues.values().stream().allMatch(Queue::isMine));
    queues.values().forEach(queue -> queue.abort(tooLate()));
  }

  private static ChordException tooLate() {
    return new ChordException("Chord was closed before the command's turn");
  }

  private final class Queue {
    private final String id;
    private final ArrayDeque<QueuedCommand<?>> commands = new ArrayDeque<>(4);
    private boolean started;
    private boolean retired;
    private volatile @Nullable Thread server;

    Queue(String id) {
      this.id = id;
    }

    boolean isMine() {
      return server == Thread.currentThread();
    }

    /**
     * Returns false if the queue has retired. It is in the map before this looks at {@code
     * closing}, so a close waits for every command that is let in.
     */
    boolean add(QueuedCommand<?> command) {
      synchronized (this) {
        if (retired) {
          return false;
        } else if (closing) {
          if (!started) {
            retire();
          }
          throw tooLate();
        } else if (commands.size() >= settings.queueLimit()) {
          throw new OverloadedException(
              "The mailbox of "
                  + Values.quote(id)
                  + " is full, with "
                  + commands.size()
                  + " commands");
        }
        commands.add(command);
        if (started) {
          return true;
        }
        started = true;
      }
      try {
        executor.execute(this::serve);
      } catch (Throwable e) {
        abort(refusal(e));
      }
      return true;
    }

    synchronized boolean addMarker(QueuedCommand<?> marker) {
      return started && !retired && commands.add(marker);
    }

    private static ChordException refusal(Throwable cause) {
      return new OverloadedException("The mailbox's executor refused it: " + cause);
    }

    void abort(ChordException cause) {
      List<QueuedCommand<?>> left;
      synchronized (this) {
        left = List.copyOf(commands);
        commands.clear();
        retire();
      }
      left.forEach(command -> command.future().completeExceptionally(cause));
    }

    private void retire() {
      retired = true;
      queues.remove(id, this);
    }

    /** Takes one command, or a run of writes; or retires the queue if it is empty. */
    private synchronized List<QueuedCommand<?>> take() {
      List<QueuedCommand<?>> taken = new ArrayList<>();
      while (!commands.isEmpty()
          && taken.size() < MAX_BATCH
          && (taken.isEmpty()
              || (taken.get(0).write() != null && commands.element().write() != null))) {
        QueuedCommand<?> command = commands.remove();
        if (!command.future().isDone()) {
          taken.add(command);
        }
      }
      if (taken.isEmpty()) {
        retire();
      }
      return taken;
    }

    private void serve() {
      boolean more;
      do {
        more = takeTurn() && !passOn();
      } while (more);
    }

    /** Returns whether commands may be left. */
    private boolean takeTurn() {
      server = Thread.currentThread();
      boolean interrupted = false;
      try {
        for (int i = 0; i < TURN; i++) {
          // An interrupt that one command leaves behind must not fail the next.
          interrupted |= Thread.interrupted();
          List<QueuedCommand<?>> taken = take();
          if (taken.isEmpty()) {
            return false;
          }
          process(taken);
          progress.increment();
        }
        return true;
      } finally {
        server = null;
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }

    /**
     * Returns whether this thread is rid of the queue. It is not if the executor has no room, or
     * runs the task on the spot, where each turn would lie deeper on the stack.
     */
    private boolean passOn() {
      AtomicReference<@Nullable Thread> passer = new AtomicReference<>(Thread.currentThread());
      try {
        executor.execute(
            () -> {
              if (!passer.compareAndSet(Thread.currentThread(), null)) {
                serve();
              }
            });
        return passer.getAndSet(null) != null;
      } catch (Throwable e) {
        boolean toldToStop = Thread.currentThread().isInterrupted();
        if (toldToStop) {
          abort(refusal(e));
        }
        return toldToStop;
      }
    }

    private void process(List<QueuedCommand<?>> taken) {
      try {
        if (taken.get(0).write() != null) {
          commit(taken);
        }
        taken.forEach(QueuedCommand::finish);
      } catch (Throwable e) {
        taken.forEach(command -> command.future().completeExceptionally(e));
      }
    }

    private void commit(List<QueuedCommand<?>> batch) {
      List<Request<?>> requests = new ArrayList<>(batch.size());
      List<Telemetry.Started> observed = new ArrayList<>(batch.size());
      for (QueuedCommand<?> command : batch) {
        requests.add(Objects.requireNonNull(command.write()));
        if (!observed.isEmpty()) {
          observed.get(observed.size() - 1).setAside();
        }
        observed.add(telemetry.start(command.kind(), id));
      }
      Throwable failure = null;
      try {
        writes.executeAll(id, requests, false);
      } catch (Throwable e) {
        failure = e;
        throw e;
      } finally {
        for (int i = observed.size() - 1; i >= 0; i--) {
          observed.get(i).end(failure != null ? failure : requests.get(i).failure());
        }
      }
    }
  }
}
