package dev.chord.engine;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.chord.spi.Mark;
import dev.chord.state.State;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The decoded states of recently used contexts. Any state that a log once had is safe to cache,
 * since the store is told its mark. Only near reads trust one unasked; for them a view records when
 * the store was asked and how many hints had come by then, so that a hint during a read counts.
 */
final class StateCache {
  /** A state, or the lack of one, as the store had it at some moment after these times. */
  record View(@Nullable State state, long nanos, long millis, long hints) {}

  private static final class Slot {
    final AtomicLong hints = new AtomicLong();
    volatile @Nullable View view;

    /**
     * What a commit under way will make of the log, so that a read that meets it decodes nothing.
     */
    volatile @Nullable State proposed;

    volatile int weight = 512;

    /** How long the current run of commits is, and when it last went on. For the lane's leader. */
    long streak;

    long lastCommit;
  }

  private final Cache<String, Slot> slots;
  private final InstantSource clock;
  private final @Nullable Duration near;
  private final AtomicLong missed = new AtomicLong();

  StateCache(Settings settings) {
    clock = settings.clock();
    near = settings.nearReads();
    slots =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(settings.cacheBytes())
            .weigher((String id, Slot slot) -> slot.weight)
            .build();
  }

  @Nullable State peek(String id) {
    Slot slot = slots.getIfPresent(id);
    View view = slot == null ? null : slot.view;
    return view == null ? null : view.state();
  }

  /** Returns the view that a near read may use, if any. */
  @Nullable View near(String id) {
    Slot slot = near == null ? null : slots.getIfPresent(id);
    View view = slot == null ? null : slot.view;
    if (near == null || slot == null || view == null) {
      return null;
    }
    long age = clock.millis() - view.millis();
    return view.hints() == slot.hints.get() + missed.get()
            && System.nanoTime() - view.nanos() < near.toNanos()
            && age >= 0
            && age <= near.toMillis()
        ? view
        : null;
  }

  /** Stops near reads from trusting what is cached for the id. */
  void doubt(String id) {
    Slot slot = near == null ? null : slots.policy().getIfPresentQuietly(id);
    if (slot != null) {
      slot.hints.incrementAndGet();
    }
  }

  /** Does as {@link #doubt}, unless the cached state has this mark. An absence can recur. */
  void doubtUnlessAt(String id, @Nullable Mark mark) {
    Slot slot = near == null ? null : slots.policy().getIfPresentQuietly(id);
    View view = slot == null ? null : slot.view;
    if (view == null || mark == null || !mark.equals(State.markOf(view.state()))) {
      doubt(id);
    }
  }

  void doubtAll() {
    missed.incrementAndGet();
  }

  void forget(String id) {
    slots.invalidate(id);
  }

  void clear() {
    slots.invalidateAll();
  }

  /** Begins an exchange with the store about one context. */
  Visit visit(String id) {
    Slot slot = slots.getIfPresent(id);
    return new Visit(id, slot != null ? slot : slots.get(id, unused -> new Slot()));
  }

  /** One exchange with the store, from before the question to after the answer. */
  final class Visit {
    private final String id;
    private final Slot slot;
    private final long nanos;
    private final long millis;
    private final long hints;
    private @Nullable View seen;

    private Visit(String id, Slot slot) {
      this.id = id;
      this.slot = slot;
      nanos = near == null ? 0 : System.nanoTime();
      millis = near == null ? 0 : clock.millis();
      hints = slot.hints.get() + missed.get();
      seen = slot.view;
    }

    boolean knowsAnything() {
      return seen != null;
    }

    @Nullable State state() {
      return seen == null ? null : seen.state();
    }

    void propose(@Nullable State state) {
      slot.proposed = state;
    }

    /** Returns the state at a mark, if this instance has made or decoded it meanwhile. */
    @Nullable State recall(Mark mark) {
      State proposed = slot.proposed;
      View view = slot.view;
      State current = view == null ? null : view.state();
      if (mark.equals(State.markOf(proposed))) {
        return proposed;
      }
      return mark.equals(State.markOf(current)) ? current : null;
    }

    /** Caches what the store answered, unless another visit has brought something newer. */
    @SuppressWarnings("ReferenceEquality")
    void learn(@Nullable State state) {
      if (near == null && seen != null && seen.state() == state) {
        return;
      }
      synchronized (slot) {
        View current = slot.view;
        if (current == null || current == seen || follows(state, current.state())) {
          seen = new View(state, nanos, millis, hints);
          slot.view = seen;
        } else if (!follows(current.state(), state)) {
          slot.hints.incrementAndGet();
        }
      }
      reweigh(state);
      if (near != null && slots.policy().getIfPresentQuietly(id) != slot) {
        doubt(id);
      }
    }

    private static boolean follows(@Nullable State later, @Nullable State earlier) {
      return later != null
          && earlier != null
          && later.journal().lineage() == earlier.journal().lineage()
          && later.mark().sequence() >= earlier.mark().sequence();
    }

    /** On the heap, trees take about four times their JSON. */
    private void reweigh(@Nullable State state) {
      long weight = 512 + (state == null ? 0 : 4 * state.size());
      if (Math.abs(weight - slot.weight) > slot.weight / 4) {
        slot.weight = (int) Math.min(weight, Integer.MAX_VALUE);
        slots.asMap().replace(id, slot, slot);
      }
    }

    /**
     * Notes a commit, and returns whether the run of them has reached a length. A gap shortens the
     * run but does not end it: it may have been the garbage collector, which stops rivals too.
     */
    boolean endsStreak(long now, long gap, long length) {
      long since = slot.lastCommit == 0 ? 0 : now - slot.lastCommit;
      long streak = since < gap ? slot.streak + since : Math.max(0, slot.streak - since);
      slot.lastCommit = now;
      slot.streak = streak < length ? streak : 0;
      return streak >= length;
    }
  }
}
