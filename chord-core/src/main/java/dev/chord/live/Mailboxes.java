package dev.chord.live;

import dev.chord.Mailbox;
import dev.chord.api.ChordException;
import dev.chord.api.OverloadedException;
import dev.chord.engine.Engine;
import dev.chord.engine.Request;
import dev.chord.engine.Telemetry;
import dev.chord.spi.Deadline;
import dev.chord.tree.Values;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * An instance's queues of commands. A queue exists, and has one task on the executor, only while it
 * holds something. Its monitor is never held over a command or a wait, so no virtual thread pins.
 */
public final class Mailboxes {
  private static final int MAX_BATCH = 256;

  /** After so many commands or commits, other queues get the thread. */
  private static final int TURN = 64;

  private final Engine engine;
  private final Executor executor;
  private final ConcurrentHashMap<String, Queue> queues = new ConcurrentHashMap<>();
  private final LongAdder progress = new LongAdder();
  private volatile boolean closing;

  public Mailboxes(Engine engine, @Nullable Executor executor) {
    this.engine = engine;
    int size = Math.max(4, 2 * Runtime.getRuntime().availableProcessors());
    this.executor = executor != null ? executor : engine.threads.pool("mailbox", size);
  }

  public <S extends @Nullable Object> Mailbox<S> handle(String id, S state) {
    engine.check(id);
    return new Handle<>(engine, this, id, state);
  }

  /** Queues a letter, or throws if there is no room. */
  void post(String id, Letter<?> letter, boolean evenIfFull) {
    while (true) {
      if (closing) {
        throw new ChordException("This Chord is closed");
      }
      Queue queue = queues.get(id);
      if (queue == null) {
        Queue fresh = new Queue(id, letter);
        queue = queues.putIfAbsent(id, fresh);
        if (queue == null) {
          fresh.schedule();
          return;
        }
      }
      if (queue.add(letter, evenIfFull)) {
        return;
      }
    }
  }

  boolean isServing(String id) {
    Queue queue = queues.get(id);
    return queue != null && queue.server == Thread.currentThread();
  }

  /** Waits for a condition while commands keep ending; one may take the whole timeout. */
  void await(BooleanSupplier done) {
    Duration patience = engine.settings.timeout().multipliedBy(2);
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
  }

  /** Refuses new commands and waits for the queued ones. Any that cannot be waited for fail. */
  public void close() {
    closing = true;
    await(() -> queues.values().stream().allMatch(queue -> queue.server == Thread.currentThread()));
    ChordException closed = new ChordException("Chord was closed before the command's turn");
    queues.values().forEach(queue -> queue.abort(closed));
  }

  private final class Queue implements Runnable {
    private final String id;
    private final ArrayDeque<Letter<?>> letters = new ArrayDeque<>(4);
    private boolean retired;
    private volatile @Nullable Thread server;

    Queue(String id, Letter<?> first) {
      this.id = id;
      letters.add(first);
    }

    synchronized boolean add(Letter<?> letter, boolean evenIfFull) {
      if (letters.size() >= engine.settings.queueLimit() && !evenIfFull) {
        throw new OverloadedException(
            "The mailbox of "
                + Values.quote(id)
                + " is full, with "
                + letters.size()
                + " commands");
      }
      return !retired && letters.add(letter);
    }

    void schedule() {
      try {
        executor.execute(this);
      } catch (RuntimeException e) {
        abort(new OverloadedException("The mailbox's executor refused it: " + e));
      }
    }

    void abort(ChordException cause) {
      List<Letter<?>> left;
      synchronized (this) {
        left = List.copyOf(letters);
        letters.clear();
        retire();
      }
      left.forEach(letter -> letter.future().completeExceptionally(cause));
    }

    private void retire() {
      retired = true;
      queues.remove(id, this);
    }

    /** Takes one command, or a run of writes; or retires the queue if it is empty. */
    private synchronized List<Letter<?>> take() {
      List<Letter<?>> taken = new ArrayList<>();
      while (!letters.isEmpty()
          && taken.size() < MAX_BATCH
          && (taken.isEmpty()
              || (taken.get(0).write() != null && letters.element().write() != null))) {
        Letter<?> letter = letters.remove();
        if (!letter.future().isDone()) {
          taken.add(letter);
        }
      }
      if (taken.isEmpty()) {
        retire();
      }
      return taken;
    }

    @Override
    public void run() {
      server = Thread.currentThread();
      for (int i = 0; i < TURN; i++) {
        List<Letter<?>> taken = take();
        if (taken.isEmpty()) {
          return;
        } else if (taken.get(0).write() != null) {
          commit(taken);
        }
        taken.forEach(Letter::finish);
        progress.increment();
      }
      server = null;
      schedule();
    }

    private void commit(List<Letter<?>> writes) {
      List<Request<?>> requests = new ArrayList<>(writes.size());
      List<Telemetry.Started> observed = new ArrayList<>();
      for (Letter<?> letter : writes) {
        requests.add(Objects.requireNonNull(letter.write()));
        if (!engine.telemetry.isOff()) {
          observed.add(engine.telemetry.start(letter.kind(), id));
        }
      }
      try {
        engine.execute(id, requests);
      } catch (Throwable e) {
        for (int i = observed.size() - 1; i >= 0; i--) {
          observed.get(i).end(e);
        }
        writes.forEach(letter -> letter.future().completeExceptionally(e));
        return;
      }
      for (int i = observed.size() - 1; i >= 0; i--) {
        observed.get(i).end(requests.get(i).failure());
      }
    }
  }
}
