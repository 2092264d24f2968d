package dev.chord.internal.storage;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.State;
import dev.chord.internal.value.HeapChange;
import dev.chord.spi.Deadline;
import dev.chord.spi.Mark;
import java.time.Duration;
import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * For a store of bytes: keeps the decoded states of recently used contexts. Any state that a log
 * once had is safe to cache, since the store is told its mark. Only near reads trust one unasked;
 * for them a view records when the store was asked and how many hints had come by then, so that a
 * hint during a read counts.
 */
final class CachedBytes implements StateKeeping {
  private static final int EMPTY_SLOT = 512;

  /** A state, or the lack of one, as the store had it at some moment after these times. */
  private record View(@Nullable State state, long nanos, long millis, long hints) {}

  private static final class Slot {
    final AtomicLong hints = new AtomicLong();
    volatile @Nullable View view;

    volatile @Nullable State expected;

    volatile int weight = EMPTY_SLOT;

    /** How long the current run of commits is, and when it last went on. For the lane's leader. */
    long streak;

    long lastCommit;
  }

  private final Cache<String, Slot> slots;
  private final Oversized oversized;
  private final InstantSource clock;
  private final @Nullable Duration near;
  private final AtomicLong missed = new AtomicLong();

  CachedBytes(Settings settings) {
    oversized = new Oversized(settings.cacheBytes());
    clock = settings.clock();
    near = settings.nearReads();
    slots =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(settings.cacheBytes())
            .weigher((String id, Slot slot) -> slot.weight)
            .build();
  }

  @Override
  public boolean waits() {
    return true;
  }

  @Override
  public Proposal propose(Draft draft, long writer, long claimMillis, Deadline deadline) {
    return Proposal.encoding(draft, writer, claimMillis, deadline);
  }

  @Override
  public @Nullable State peek(String id, States states) {
    Slot slot = slots.getIfPresent(id);
    View view = slot == null ? null : slot.view;
    return view == null ? oversized.get(id) : view.state();
  }

  @Override
  public @Nullable State near(String id, long version, States states) {
    Slot slot = slots.getIfPresent(id);
    View view = slot == null ? null : slot.view;
    if (near == null || slot == null || view == null) {
      return states.read(id);
    }
    long age = clock.millis() - view.millis();
    return view.hints() == slot.hints.get() + missed.get()
            && System.nanoTime() - view.nanos() < near.toNanos()
            && age >= 0
            && age <= near.toMillis()
            && version <= (view.state() == null ? 0 : view.state().head().version())
        ? view.state()
        : states.read(id);
  }

  /** An absence can recur, so it is always doubted. */
  @Override
  public void doubt(String id, @Nullable Mark current) {
    Slot slot = near == null ? null : slots.policy().getIfPresentQuietly(id);
    View view = slot == null ? null : slot.view;
    if (slot != null
        && (view == null || current == null || !current.equals(State.markOf(view.state())))) {
      slot.hints.incrementAndGet();
    }
  }

  @Override
  public void doubtAll() {
    missed.incrementAndGet();
  }

  @Override
  public void forget(String id) {
    slots.invalidate(id);
    oversized.forget(id);
  }

  @Override
  public void forgetAll() {
    slots.invalidateAll();
    oversized.forgetAll();
  }

  @Override
  public Visit visit(String id) {
    Slot slot = slots.getIfPresent(id);
    return new SlotVisit(id, slot != null ? slot : slots.get(id, unused -> new Slot()));
  }

  static boolean follows(@Nullable State later, @Nullable State earlier) {
    return later != null
        && earlier != null
        && later.log().lineage() == earlier.log().lineage()
        && later.mark().sequence() >= earlier.mark().sequence();
  }

  private final class SlotVisit implements Visit {
    private final String id;
    private final Slot slot;
    private final long nanos;
    private final long millis;
    private final long hints;
    private @Nullable View seen;

    SlotVisit(String id, Slot slot) {
      this.id = id;
      this.slot = slot;
      nanos = near == null ? 0 : System.nanoTime();
      millis = near == null ? 0 : clock.millis();
      hints = slot.hints.get() + missed.get();
      View view = slot.view;
      State large = view == null ? oversized.get(id) : null;
      // That view is never put in the slot, so no near read trusts it.
      seen = large == null ? view : new View(large, 0, 0, 0);
    }

    @Override
    public boolean knowsAnything() {
      return seen != null;
    }

    @Override
    public @Nullable State state() {
      return seen == null ? null : seen.state();
    }

    @Override
    public void expect(@Nullable State state) {
      slot.expected = state;
    }

    @Override
    public @Nullable State recall(Mark mark) {
      State expected = slot.expected;
      View view = slot.view;
      State current = view == null ? null : view.state();
      if (mark.equals(State.markOf(expected))) {
        return expected;
      }
      return mark.equals(State.markOf(current)) ? current : null;
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public void learn(@Nullable State state) {
      if (near == null && seen != null && seen.state() == state) {
        return;
      }
      long weight = state == null ? EMPTY_SLOT + HeapChange.weigh(id) : state.heapBytes(state());
      synchronized (slot) {
        View current = slot.view;
        if (current == null || current == seen || follows(state, current.state())) {
          seen = new View(state, nanos, millis, hints);
          slot.view = seen;
        } else if (!follows(current.state(), state)) {
          slot.hints.incrementAndGet();
        }
      }
      oversized.note(id, state, weight);
      reweigh(weight);
      if (near != null && slots.policy().getIfPresentQuietly(id) != slot) {
        doubt(id, null);
      }
    }

    private void reweigh(long weight) {
      if (Math.abs(weight - slot.weight) > slot.weight / 8) {
        slot.weight = (int) Math.min(weight, Integer.MAX_VALUE);
        slots.asMap().replace(id, slot, slot);
      }
    }

    /**
     * A gap shortens the run but does not end it: it may have been the garbage collector, which
     * stops rivals too.
     */
    @Override
    public boolean endsStreak(long gap, long length) {
      long now = System.nanoTime();
      long since = slot.lastCommit == 0 ? 0 : now - slot.lastCommit;
      long streak = since < gap ? slot.streak + since : Math.max(0, slot.streak - since);
      slot.lastCommit = now;
      slot.streak = streak < length ? streak : 0;
      return streak >= length;
    }
  }
}
