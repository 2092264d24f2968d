package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.runtime.Calls;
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
import java.util.concurrent.Executor;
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

  private final Calls calls;
  private final Settings settings;
  private final States states;
  private final Hints hints;
  private final Threads threads;
  private final Duration pollInterval;
  private final ConcurrentHashMap<String, Feed> feeds = new ConcurrentHashMap<>();
  private final AtomicBoolean started = new AtomicBoolean();
  private final Executor readers;
  private final SerialTask poll;
  private volatile boolean closed;

  final ListenerPool listeners;

  public Feeds(
      Calls calls,
      Settings settings,
      States states,
      Hints hints,
      Threads threads,
      Duration pollInterval) {
    this.calls = calls;
    this.settings = settings;
    this.states = states;
    this.hints = hints;
    this.threads = threads;
    this.pollInterval = pollInterval;
    readers = threads.pool("feed", 4);
    listeners = new ListenerPool(threads);
    poll = new SerialTask(readers, this::checkAll);
  }

  Subscriber subscriber(String id, List<String> path, Sink sink) {
    return new Subscriber(states, settings, this, id, path, sink);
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
  Feed join(String id, Subscriber subscriber) {
    if (started.compareAndSet(false, true)) {
      start();
    }
    Feed feed =
        feeds.compute(
            id,
            (key, old) -> {
              Feed joined =
                  old != null ? old : new Feed(calls, states, settings.clock(), id, readers);
              joined.subscribers.add(subscriber);
              return joined;
            });
    if (closed) {
      subscriber.finish();
    }
    return feed;
  }

  void leave(String id, Subscriber subscriber) {
    feeds.computeIfPresent(
        id,
        (key, feed) -> {
          feed.subscribers.remove(subscriber);
          return feed.subscribers.isEmpty() ? null : feed;
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // They end with the timer, and do not throw.
  private void start() {
    hints.forwardTo(this);
    ScheduledExecutorService timer = threads.timer("timer");
    long tick = ListenerPool.TICK_MILLIS;
    try {
      timer.scheduleWithFixedDelay(listeners::adjust, tick, tick, TimeUnit.MILLISECONDS);
      timer.scheduleWithFixedDelay(poll::signal, 0, pollInterval.toNanos(), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      Logs.debug("Chord was closed during its first subscription", e);
    }
  }

  private void checkAll() {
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
    feeds.values().forEach(feed -> feed.subscribers.forEach(Subscriber::complete));
    Deadline grace = Deadline.after(Duration.ofMillis(250));
    while (!listeners.isIdle() && !grace.hasPassed()) {
      LockSupport.parkNanos(200_000);
    }
    feeds.values().forEach(feed -> feed.subscribers.forEach(Subscriber::finish));
  }
}
