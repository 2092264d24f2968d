package dev.chord.live;

import dev.chord.api.ChordException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.engine.Engine;
import dev.chord.engine.Logs;
import dev.chord.spi.Deadline;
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
public final class Feeds {
  private static final int PAGE = 256;

  private final Engine engine;
  private final Duration pollInterval;
  private final ConcurrentHashMap<String, Feed> feeds = new ConcurrentHashMap<>();
  private final AtomicBoolean started = new AtomicBoolean();
  private final Executor readers;
  private final Serial poll;
  private volatile boolean closed;

  final ElasticPool listeners;

  public Feeds(Engine engine, Duration pollInterval) {
    this.engine = engine;
    this.pollInterval = pollInterval;
    readers = engine.threads.pool("feed", 4);
    listeners = new ElasticPool(engine.threads);
    poll = new Serial(readers, this::checkAll);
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
              Feed joined = old != null ? old : new Feed(engine, id, readers);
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
    engine.effects.onChange(
        id -> {
          Feed feed = feeds.get(id);
          if (feed != null) {
            feed.refresh();
          }
        });
    engine.hints.onMissed(poll::signal);
    ScheduledExecutorService timer = engine.threads.timer("timer");
    long tick = ElasticPool.TICK_MILLIS;
    try {
      timer.scheduleWithFixedDelay(listeners::adjust, tick, tick, TimeUnit.MILLISECONDS);
      timer.scheduleWithFixedDelay(poll::signal, 0, pollInterval.toNanos(), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      Logs.debug("Chord was closed during its first subscription", e);
    }
  }

  private void checkAll() {
    try {
      engine.hints.start();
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
      List<Log> logs = engine.states.ask(queries, Deadline.after(engine.settings.timeout()));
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
