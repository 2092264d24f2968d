package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.runtime.Threads;
import dev.chord.internal.storage.Hints;
import dev.chord.internal.storage.States;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Log;
import dev.chord.spi.Query;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * An instance's subscriptions. A commit or a hint makes the context's {@link Feed} read the store,
 * and each {@link Subscriber} then works out for itself what lies between what it last delivered
 * and the feed's state. So nothing is queued but signals, and a lost hint costs only the time until
 * the next periodic check.
 */
public final class Feeds implements HintListener {
  private static final int PAGE = 256;

  /** A subscriber's place: its context's feed, and what it shares with those of the same view. */
  record Seat(Feed feed, Frames frames) {}

  final Settings settings;
  final States states;
  final Workers readers;
  final Workers listeners;
  final Pending pending;

  private final Hints hints;
  private final ScheduledExecutorService timer;
  private final Duration pollInterval;
  private final ConcurrentHashMap<String, Feed> feeds = new ConcurrentHashMap<>();
  private final AtomicBoolean started = new AtomicBoolean();
  private final SerialTask poll;
  private volatile boolean closed;

  public Feeds(
      Settings settings, States states, Hints hints, Threads threads, Duration pollInterval) {
    this.settings = settings;
    this.states = states;
    this.hints = hints;
    this.pollInterval = pollInterval;
    timer = threads.timer("timer");
    int cores = Math.max(2, Runtime.getRuntime().availableProcessors());
    readers = new Workers(threads.onDemand("feed", 64), timer, 8);
    listeners = new Workers(threads.onDemand("listener", 2048), timer, cores);
    pending = new Pending(timer, settings.timeout());
    poll = new SerialTask(readers, this::checkAll);
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  public void changed(String id) {
    Feed feed = feeds.get(id);
    if (feed != null) {
      feed.refresh();
    }
  }

  @Override
  public void missed() {
    poll.signal();
  }

  /** Adds a subscriber to its context's feed. One that a close has overtaken ends as the rest. */
  Seat join(String id, Subscriber subscriber, String view) {
    if (started.compareAndSet(false, true)) {
      start();
    }
    Seat[] seat = new Seat[1];
    feeds.compute(
        id,
        (key, old) -> {
          Feed feed = old != null ? old : new Feed(this, id);
          seat[0] = new Seat(feed, feed.audience.add(subscriber, view));
          return feed;
        });
    if (closed) {
      subscriber.finish();
    }
    return seat[0];
  }

  void leave(String id, Subscriber subscriber, String view) {
    feeds.computeIfPresent(id, (key, feed) -> feed.audience.remove(subscriber, view) ? feed : null);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the timer, and does not throw.
  private void start() {
    hints.forwardTo(this);
    try {
      timer.scheduleWithFixedDelay(poll::signal, 0, pollInterval.toNanos(), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      Logs.debug("Chord was closed during its first subscription", e);
    }
  }

  private void checkAll() {
    if (closed) {
      return;
    }
    try {
      hints.start();
    } catch (ChordException e) {
      Logs.debug("Subscriptions go without hints for now", e);
    }
    try {
      List<Feed> page = new ArrayList<>();
      for (Feed feed : feeds.values()) {
        page.add(feed);
        if (page.size() == PAGE) {
          check(page);
          page.clear();
        }
      }
      check(page);
    } catch (StoreUnavailableException e) {
      Logs.debug("Subscriptions wait for the store", e);
    }
  }

  private void check(List<Feed> page) {
    List<Query> queries = page.stream().map(Feed::query).toList();
    try {
      List<Log> logs = states.ask(queries, Deadline.after(settings.timeout()));
      for (int i = 0; i < page.size(); i++) {
        page.get(i).refreshIfBehind(queries.get(i), logs.get(i));
      }
    } catch (StoreUnavailableException e) {
      throw e;
    } catch (ChordException oneOfThem) {
      page.forEach(Feed::refresh);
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
    readers.close();
    listeners.close();
  }
}
