package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.runtime.Threads;
import dev.chord.internal.storage.Hints;
import dev.chord.internal.storage.States;
import dev.chord.spi.Deadline;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * An instance's subscriptions. A commit or a hint makes the context's {@link Feed} read the store,
 * and each {@link Subscriber} then works out for itself what lies between what it last delivered
 * and the feed's state. So nothing is queued but signals, and a lost hint costs only the time until
 * the {@link PeriodicCheck}.
 */
public final class Feeds implements Hints.Followers {
  private static final int USUAL_READERS = 8;
  private static final int MOST_READERS = 64;
  private static final int MOST_LISTENERS = 2048;
  private static final long ECHO_MILLIS = 5;

  /** A subscriber's place: its context's feed, and what it shares with those of the same view. */
  record Seat(Feed feed, Frames frames) {}

  final Settings settings;
  final States states;
  final Hints hints;
  final Workers listeners;
  final Pending pending;

  private final Store store;
  private final Executor threads;
  private final ScheduledExecutorService timer;
  private final ConcurrentHashMap<String, Feed> feeds = new ConcurrentHashMap<>();
  private final AtomicInteger made = new AtomicInteger();

  /** By shard, so that one which does not answer ties up no other's threads. */
  private final Map<String, Workers> readers = new ConcurrentHashMap<>();

  private final AtomicBoolean started = new AtomicBoolean();
  private final PeriodicCheck check;
  private final SerialTask rounds;
  private final SerialTask listening;
  private volatile boolean closed;

  /**
   * Creates the subscriptions.
   *
   * @param pollInterval null unless the application has set one
   */
  public Feeds(
      Store store,
      Settings settings,
      States states,
      Hints hints,
      Threads threads,
      @Nullable Duration pollInterval) {
    this.store = store;
    this.settings = settings;
    this.states = states;
    this.hints = hints;
    this.threads = threads.onDemand("subscription");
    timer = threads.timer("timer");
    int cores = Math.max(2, Runtime.getRuntime().availableProcessors());
    listeners = new Workers(this.threads, timer, cores, MOST_LISTENERS);
    pending = new Pending(timer, settings.timeout());
    check = new PeriodicCheck(this, pollInterval);
    rounds = new SerialTask(readersOf(""), () -> check.startRound(all()));
    listening = new SerialTask(readersOf(""), this::listen);
  }

  boolean isClosed() {
    return closed;
  }

  Collection<Feed> all() {
    return feeds.values();
  }

  String shardOf(String id) {
    return store.shardOf(id);
  }

  Workers readersOf(String shard) {
    return readers.computeIfAbsent(
        shard, unused -> new Workers(threads, timer, USUAL_READERS, MOST_READERS));
  }

  /** Runs a read of a context, away from the caller's thread. */
  void read(String id, Runnable task) {
    readersOf(shardOf(id)).execute(task);
  }

  @Override
  public void changed(String id) {
    Feed feed = feeds.get(id);
    if (feed != null) {
      feed.hint();
    }
  }

  @Override
  public void sending(String id) {
    Feed feed = feeds.get(id);
    if (feed != null) {
      feed.expectEcho();
    }
  }

  /** Runs a task that does not block a few milliseconds from now, unless Chord is closed. */
  @SuppressWarnings("FutureReturnValueIgnored") // The task does not throw.
  void shortly(Runnable task) {
    try {
      timer.schedule(task, ECHO_MILLIS, TimeUnit.MILLISECONDS);
    } catch (RejectedExecutionException e) {
      Logs.debug("A hint came after Chord was closed", e);
    }
  }

  @Override
  public void committed(String id, @Nullable Mark head) {
    Feed feed = feeds.get(id);
    if (feed != null) {
      feed.committed(head);
    }
  }

  @Override
  public void missed() {
    check.checkAllNext();
    rounds.signal();
  }

  /** Adds a subscriber to its context's feed. One that a close has overtaken ends as the rest. */
  Seat join(String id, Subscriber subscriber, String view) {
    if (started.compareAndSet(false, true)) {
      start();
    }
    Seat[] seat = new Seat[1];
    Feed joined =
        feeds.compute(
            id,
            (key, old) -> {
              Feed feed = old != null ? old : new Feed(this, id, made.getAndIncrement());
              seat[0] = new Seat(feed, feed.audience.add(subscriber, view));
              return feed;
            });
    // Only now can a hint find the feed.
    if (joined.wantsHints.compareAndSet(false, true)) {
      selectHints(id);
    }
    if (closed) {
      subscriber.finish();
    }
    return seat[0];
  }

  void leave(String id, Subscriber subscriber, String view) {
    if (feeds.computeIfPresent(
            id, (key, feed) -> feed.audience.remove(subscriber, view) ? feed : null)
        == null) {
      selectHints(id);
    }
  }

  private void selectHints(String id) {
    hints.select(id, () -> feeds.containsKey(id));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer, and does not throw.
  private void start() {
    hints.forwardTo(this);
    try {
      timer.scheduleWithFixedDelay(this::tick, 0, check.interval.toNanos(), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      Logs.debug("Chord was closed during its first subscription", e);
    }
  }

  private void tick() {
    if (!hints.haveStarted()) {
      listening.signal();
    }
    rounds.signal();
  }

  private void listen() {
    try {
      if (!closed) {
        hints.start();
      }
    } catch (ChordException e) {
      Logs.debug("Subscriptions go without hints for now", e);
    }
  }

  /** Ends all subscriptions, and gives listeners that are at work a moment to finish. */
  public void close() {
    closed = true;
    feeds.values().forEach(feed -> feed.audience.all().forEach(Subscriber::complete));
    Deadline grace = Deadline.after(Duration.ofMillis(250));
    while (!listeners.isIdle() && !grace.hasPassed()) {
      LockSupport.parkNanos(200_000);
    }
    feeds.values().forEach(feed -> feed.audience.all().forEach(Subscriber::finish));
    pending.close();
    readers.values().forEach(Workers::close);
    listeners.close();
  }
}
