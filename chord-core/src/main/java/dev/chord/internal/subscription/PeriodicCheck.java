package dev.chord.internal.subscription;

import dev.chord.api.ChordException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.internal.runtime.Logs;
import dev.chord.spi.Deadline;
import dev.chord.spi.Log;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Finds the changes and expiries of which no hint has told. Each shard is checked by itself.
 *
 * <p>A round checks every feed if the application has set the interval. Otherwise, while hints
 * flow, many feeds are spread over several rounds; and once a change turns up whose hint never
 * came, each round checks all again for a while.
 */
final class PeriodicCheck {
  private static final Duration DEFAULT_INTERVAL = Duration.ofSeconds(1);
  private static final int PAGE = 256;
  private static final int MOST_ROUNDS_APART = 16;
  private static final int ROUNDS_OF_DISTRUST = 60;

  /** After so many failed reads in a row, the whole shard is taken to be down. */
  private static final int FAILURES_IN_A_ROW = 8;

  /** A change that was found before its hint, which has until the deadline to come. */
  private record Unhinted(Feed.Question question, Deadline deadline) {}

  final Duration interval;

  private final Feeds feeds;
  private final boolean spreads;
  private final Map<String, ShardCheck> shards = new HashMap<>();
  private final Queue<Unhinted> unhinted = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean allDue = new AtomicBoolean();
  private int round;
  private int distrust;

  PeriodicCheck(Feeds feeds, @Nullable Duration interval) {
    this.feeds = feeds;
    this.interval = interval != null ? interval : DEFAULT_INTERVAL;
    spreads = interval == null;
  }

  /** Has the next round check every feed. */
  void checkAllNext() {
    allDue.set(true);
  }

  /** Starts a round, and waits for no store. One thread at a time calls it. */
  void startRound(Collection<Feed> all) {
    distrust = hasLostAHint() ? ROUNDS_OF_DISTRUST : Math.max(0, distrust - 1);
    boolean every = allDue.getAndSet(false) || !spreads || distrust > 0 || !feeds.hints.flow();
    // With powers of two, no feed is passed over as their number changes.
    int apart = every ? 1 : Integer.highestOneBit(Math.max(1, all.size() / PAGE));
    int mask = Math.min(apart, MOST_ROUNDS_APART) - 1;
    round++;
    for (Feed feed : all) {
      if (((feed.number + round) & mask) == 0 || feed.isInDoubt()) {
        shards.computeIfAbsent(feeds.shardOf(feed.id), ShardCheck::new).due.add(feed);
      }
    }
    shards.values().stream().filter(shard -> !shard.due.isEmpty()).forEach(s -> s.task.signal());
  }

  private boolean hasLostAHint() {
    boolean lost = false;
    while (!unhinted.isEmpty() && unhinted.element().deadline().hasPassed()) {
      lost |= !unhinted.remove().question().wasHintedSince();
    }
    return lost;
  }

  private final class ShardCheck {
    final Set<Feed> due = ConcurrentHashMap.newKeySet();
    final SerialTask task;

    ShardCheck(String shard) {
      task = new SerialTask(feeds.readersOf(shard), this::checkDue);
    }

    private void checkDue() {
      List<Feed> taken = new ArrayList<>(due);
      taken.forEach(due::remove);
      // No feed may always stand behind the same ones that fail.
      Collections.shuffle(taken);
      for (int i = 0; i < taken.size() && !feeds.isClosed(); i += PAGE) {
        List<Feed> page = taken.subList(i, Math.min(i + PAGE, taken.size()));
        if (!check(page) && (page.size() == 1 || !checkOneByOne(page))) {
          checkAllNext();
          return;
        }
      }
    }

    /** Returns false if the shard seems to be down. A store need not know its shards. */
    private boolean checkOneByOne(List<Feed> page) {
      int failures = 0;
      for (Feed feed : page) {
        failures = check(List.of(feed)) ? 0 : failures + 1;
        if (failures == FAILURES_IN_A_ROW || feeds.isClosed()) {
          return false;
        }
      }
      return true;
    }

    /** Returns whether the store was available. */
    private boolean check(List<Feed> page) {
      List<Feed.Question> questions = page.stream().map(Feed::question).toList();
      try {
        List<Log> logs =
            feeds.states.ask(
                questions.stream().map(Feed.Question::query).toList(),
                Deadline.after(feeds.settings.timeout()));
        for (int i = 0; i < page.size(); i++) {
          settle(questions.get(i), logs.get(i));
        }
      } catch (StoreUnavailableException e) {
        Logs.debug("Subscriptions wait for the store", e);
        return false;
      } catch (ChordException oneOfThem) {
        page.forEach(Feed::refresh);
      }
      return true;
    }

    private void settle(Feed.Question question, Log log) {
      boolean behind = question.isBehind(log);
      if (behind && spreads) {
        unhinted.add(new Unhinted(question, Deadline.after(interval.dividedBy(2))));
      }
      if (behind || question.feed().isInDoubt()) {
        question.feed().refresh();
      }
    }
  }
}
