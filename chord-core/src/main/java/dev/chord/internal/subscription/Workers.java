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

  private static final ThreadLocal<@Nullable Worker> CURRENT = new ThreadLocal<>();

  private final Executor threads;
  private final ScheduledExecutorService timer;
  private final int usual;
  private final int most;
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
   * @param threads starts a task at once
   * @param usual how many work at a time while none blocks
   * @param most how many there can be
   */
  Workers(Executor threads, ScheduledExecutorService timer, int usual, int most) {
    this.most = most;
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
    start(enqueue(new Runnable[] {task}));
  }

  /**
   * Begins the tasks in order. If the caller is in a task of other workers, which must be about to
   * end, its thread changes over: that saves waking one.
   */
  void executeAll(Runnable[] tasks) {
    Worker worker = enqueue(tasks);
    Worker caller = CURRENT.get();
    if (caller != null && !caller.belongsTo(this) && caller.successor == null) {
      caller.successor = worker;
    } else {
      start(worker);
    }
  }

  /** Returns the worker to start, if one is needed. After a close, it runs the tasks itself. */
  private @Nullable Worker enqueue(Runnable[] tasks) {
    Batch batch = new Batch(tasks);
    synchronized (this) {
      if (!closed) {
        queue.add(batch);
        Worker worker = enlistIfShort();
        if (worker == null || tasks.length > 1) {
          keepTicking();
        }
        return worker;
      }
    }
    batch.runRest();
    return null;
  }

  /**
   * Gives a task that is likely to block a thread of its own, and returns whether there was one.
   */
  boolean executeApart(Runnable task) {
    synchronized (this) {
      // Some threads are kept for the queue.
      if (running >= most - 2 * usual) {
        return false;
      }
      running++;
    }
    return start(new Worker(task));
  }

  private @Nullable Worker enlistIfShort() {
    return counted.size() < usual && running < most && head() != null ? enlist() : null;
  }

  private Worker enlist() {
    Worker worker = new Worker(null);
    counted.add(worker);
    running++;
    return worker;
  }

  private boolean start(@Nullable Worker worker) {
    if (worker == null) {
      return false;
    }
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
      while (starting.size() < wanted && running < most) {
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

  /** Lets a worker go whatever waits, and returns the one to start in its place. */
  private synchronized @Nullable Worker replace(Worker leaving) {
    dismiss(leaving);
    return enlistIfShort();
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

    /** What its thread goes on to be. */
    @Nullable Worker successor;

    Worker(@Nullable Runnable own) {
      this.own = own;
    }

    boolean belongsTo(Workers workers) {
      return workers.equals(Workers.this);
    }

    boolean isInATaskSinceBefore(int ended) {
      int since = began;
      return since != NOT_IN_A_TASK && since != ended;
    }

    @Override
    public void run() {
      CURRENT.set(this);
      try {
        work();
      } finally {
        CURRENT.remove();
      }
      if (successor != null) {
        successor.run();
      }
    }

    private void work() {
      if (own != null) {
        perform(own);
      }
      for (boolean first = own == null; successor == null; first = false) {
        Batch batch = nextTurn(this, first);
        if (batch == null) {
          return;
        }
        takeTurn(batch);
      }
      start(replace(this));
    }

    private void takeTurn(Batch batch) {
      int turn = tick;
      began = turn;
      for (Runnable task = batch.take(); task != null; task = tick == turn ? batch.take() : null) {
        perform(task);
      }
      began = NOT_IN_A_TASK;
    }

    private void perform(Runnable task) {
      runGuarded(task);
      // An interrupt that one task leaves behind must not fail the next.
      boolean unused = Thread.interrupted();
    }
  }
}
