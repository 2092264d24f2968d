package dev.chord.internal.subscription;

import dev.chord.internal.runtime.Logs;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks that are mostly quick but may block, on a few threads.
 *
 * <p>Tasks come in batches. A worker runs a batch's tasks one after another, so a thousand cost one
 * wake-up, and batches take turns. While tasks wait, a timer ticks. A worker that stays in one task
 * for a whole tick stops counting, and two more start. A worker that is one too many leaves after
 * its turn, so the threads multiply only while tasks keep blocking.
 */
final class Workers implements Executor {
  private static final long TICK_MILLIS = 2;
  private static final int NOT_IN_A_TASK = -1;

  private final Executor threads;
  private final ScheduledExecutorService timer;
  private final int usual;
  private final Queue<Batch> queue = new ArrayDeque<>();

  /** The workers that are not known to be blocked. */
  private final Set<Worker> counted = new HashSet<>();

  private int running;
  private boolean ticking;
  private boolean closed;
  private volatile int tick;

  /**
   * Creates workers.
   *
   * @param threads starts a task at once, or refuses it
   * @param usual how many work at a time while none blocks
   */
  Workers(Executor threads, ScheduledExecutorService timer, int usual) {
    this.threads = threads;
    this.timer = timer;
    this.usual = usual;
  }

  /** A coarse clock that costs nothing to read. It stands still while no task waits. */
  int tick() {
    return tick;
  }

  @Override
  public void execute(Runnable task) {
    executeAll(new Runnable[] {task});
  }

  /** Begins the tasks in order. After a close, they run on the caller's thread. */
  void executeAll(Runnable[] tasks) {
    Batch batch = new Batch(tasks);
    Worker worker = null;
    boolean late;
    synchronized (this) {
      late = closed;
      if (!late) {
        queue.add(batch);
        worker = counted.size() < usual ? enlist() : null;
        if (worker == null || tasks.length > 1) {
          keepTicking();
        }
      }
    }
    if (late) {
      batch.runRest();
    } else if (worker != null) {
      start(worker);
    }
  }

  /**
   * Gives a task that is likely to block a thread of its own, and returns whether there was one.
   */
  boolean executeApart(Runnable task) {
    synchronized (this) {
      running++;
    }
    return start(new Worker(task));
  }

  private Worker enlist() {
    Worker worker = new Worker(null);
    counted.add(worker);
    running++;
    return worker;
  }

  private boolean start(Worker worker) {
    try {
      threads.execute(worker);
      return true;
    } catch (RejectedExecutionException | OutOfMemoryError noThread) {
      synchronized (this) {
        dismiss(worker);
        keepTicking();
      }
      return false;
    }
  }

  private void dismiss(Worker worker) {
    counted.remove(worker);
    running--;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A tick does not throw.
  private void keepTicking() {
    if (!ticking && !closed) {
      ticking = true;
      try {
        timer.schedule(this::onTick, TICK_MILLIS, TimeUnit.MILLISECONDS);
      } catch (RejectedExecutionException timerHasStopped) {
        closed = true;
      }
    }
  }

  private void onTick() {
    List<Worker> starting = new ArrayList<>();
    synchronized (this) {
      ticking = false;
      int ended = tick;
      tick = (ended + 1) & Integer.MAX_VALUE;
      int before = counted.size();
      counted.removeIf(worker -> worker.isInATaskSinceBefore(ended));
      int wanted = waiting(Math.max(usual - counted.size(), 2 * (before - counted.size())));
      while (starting.size() < wanted) {
        starting.add(enlist());
      }
      if (head() != null) {
        keepTicking();
      }
    }
    starting.forEach(this::start);
  }

  /** Counts the tasks that wait, up to a limit. */
  private int waiting(int most) {
    int count = 0;
    for (Batch batch : queue) {
      count += batch.left();
      if (count >= most) {
        return most;
      }
    }
    return count;
  }

  private @Nullable Batch head() {
    while (!queue.isEmpty() && queue.element().left() == 0) {
      queue.remove();
    }
    return queue.peek();
  }

  /** Returns the batch whose turn it is, which stays queued for others to help; null to leave. */
  private synchronized @Nullable Batch nextTurn(Worker worker, boolean first) {
    counted.add(worker);
    Batch batch = first || counted.size() <= usual ? head() : null;
    if (batch == null) {
      dismiss(worker);
      return null;
    }
    queue.remove();
    if (batch.tasks.length > 1) {
      queue.add(batch);
    }
    return batch;
  }

  synchronized boolean isIdle() {
    return running == 0 && head() == null;
  }

  /** Runs what still waits, on this thread. */
  void close() {
    List<Batch> left;
    synchronized (this) {
      closed = true;
      left = List.copyOf(queue);
    }
    left.forEach(Batch::runRest);
  }

  private static void runGuarded(Runnable task) {
    try {
      task.run();
    } catch (Throwable e) {
      Logs.warn("A task of the subscriptions failed", e);
    }
  }

  private static final class Batch {
    final Runnable[] tasks;
    private final AtomicInteger taken = new AtomicInteger();

    Batch(Runnable[] tasks) {
      this.tasks = tasks;
    }

    int left() {
      return Math.max(0, tasks.length - taken.get());
    }

    @Nullable Runnable take() {
      int index = taken.getAndIncrement();
      return index < tasks.length ? tasks[index] : null;
    }

    void runRest() {
      for (Runnable task = take(); task != null; task = take()) {
        runGuarded(task);
      }
    }
  }

  private final class Worker implements Runnable {
    private final @Nullable Runnable own;

    /** The tick in which its turn began. A turn takes no new task in a later one. */
    private volatile int began = NOT_IN_A_TASK;

    Worker(@Nullable Runnable own) {
      this.own = own;
    }

    boolean isInATaskSinceBefore(int ended) {
      int since = began;
      return since != NOT_IN_A_TASK && since != ended;
    }

    @Override
    public void run() {
      if (own != null) {
        perform(own);
      }
      for (Batch batch = nextTurn(this, own == null);
          batch != null;
          batch = nextTurn(this, false)) {
        int turn = tick;
        began = turn;
        Runnable task;
        do {
          task = batch.take();
          if (task != null) {
            perform(task);
          }
        } while (task != null && tick == turn);
        began = NOT_IN_A_TASK;
      }
    }

    private void perform(Runnable task) {
      runGuarded(task);
      // An interrupt that one task leaves behind must not fail the next.
      boolean unused = Thread.interrupted();
    }
  }
}
