package dev.chord.internal.expiry;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.OutlineState;
import dev.chord.internal.state.Rules;
import dev.chord.internal.state.State;
import dev.chord.spi.Mark;

/**
 * Tells from an outline whether a live context may have something to drop, so that cleanup need not
 * fetch the others. Where the outline cannot tell, it remembers what the last full read showed.
 */
public final class TrimSchedule {
  private static final int REMEMBERED = 50_000;

  /** A log's head when it was read, and when its first delta or its bookkeeping will be old. */
  private record Reading(Mark head, long due, boolean hadNothing) {}

  private final Rules rules;

  /** By the mark of the log's first entry. */
  private final Cache<Mark, Reading> readings =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(REMEMBERED).build();

  public TrimSchedule(Rules rules) {
    this.rules = rules;
  }

  boolean mayBeDue(OutlineState outline, long now) {
    if (outline.lifetime().kind() == Lifetime.Kind.UNSET && rules.contextMillis() > 0) {
      return true;
    }
    long entries = outline.mark().sequence() - outline.base().sequence();
    Reading last = readings.getIfPresent(outline.base());
    if (last == null) {
      long age = now - outline.head().insertedAt().toEpochMilli();
      return entries > rules.deltas()
          || age >= rules.deltaMillis()
          || (outline.hasBookkeeping() && age >= rules.retryMillis());
    } else if (last.hadNothing() && last.head().equals(outline.mark())) {
      return false;
    }
    return now >= last.due()
        || entries
            > Math.max(rules.deltas(), 2 * (last.head().sequence() - outline.base().sequence()));
  }

  /** Notes the state that a full read has found, and that is left as it is. */
  void nothingDue(OutlineState outline, State state, long now) {
    long due = Math.min(state.log().steps().firstMillis(), now) + rules.deltaMillis();
    boolean books = !state.bookkeeping().isEmpty();
    readings.put(
        outline.base(),
        new Reading(
            state.mark(),
            books ? Math.min(due, now + rules.retryMillis() / 4) : due,
            !books && state.log().steps().weight() == 0));
  }
}
