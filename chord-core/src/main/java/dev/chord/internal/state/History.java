package dev.chord.internal.state;

import dev.chord.api.Context;
import dev.chord.api.Revision;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The kept versions of a context, whole: they share their trees, so each costs what it changed.
 * Immutable. Successive histories are windows on one array whose slots are each filled once; an
 * append that finds its slot taken, by a rival or by a failed attempt, copies the window.
 */
public final class History {
  private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(Version[].class);

  /** A version, with the weight of all deltas up to it. */
  private record Version(Context context, long total) {
    long time() {
      return context.insertedAt().toEpochMilli();
    }
  }

  private final Version[] versions;
  private final int first;
  private final int last;

  private History(Version[] versions, int first, int last) {
    this.versions = versions;
    this.first = first;
    this.last = last;
  }

  public static History of(Context only) {
    return new History(new Version[] {new Version(only, 0)}, 0, 0);
  }

  public Context head() {
    return versions[last].context();
  }

  public long oldest() {
    return versions[first].context().version();
  }

  /** Returns the weight of the kept deltas. */
  public long weight() {
    return versions[last].total() - versions[first].total();
  }

  /** Returns the weight of the delta that led to a kept version other than the oldest. */
  public long weightOf(long version) {
    int slot = first + (int) (version - oldest());
    return versions[slot].total() - versions[slot - 1].total();
  }

  /** Returns a kept version, however old. */
  public @Nullable Context at(long version) {
    return version < oldest() || version > head().version()
        ? null
        : versions[first + (int) (version - oldest())].context();
  }

  /** Returns a kept version, unless the delta that follows it is past its age. */
  public @Nullable Context at(long version, Rules rules, long now) {
    Context context = at(version);
    return context == null || isTooOld(first + (int) (version - oldest()), rules, now)
        ? null
        : context;
  }

  public boolean holds(Revision revision) {
    Context context = at(revision.version());
    return context != null && context.revision().equals(revision);
  }

  private boolean isTooOld(int slot, Rules rules, long now) {
    return slot < last && now - versions[slot + 1].time() >= rules.deltaMillis();
  }

  /** Adds the next version, and drops what is then past the rules. */
  public History append(Context context, long weight, Rules rules) {
    long now = context.insertedAt().toEpochMilli();
    Version next = new Version(context, versions[last].total() + weight);
    int from = Math.max(first, last + 1 - rules.deltas());
    while (from <= last
        && (next.total() - versions[from].total() > rules.historyBytes()
            || isTooOld(from, rules, now))) {
      from++;
    }
    // What lies before the window stays reachable, so there must not be much of it.
    if (from <= last
        && last + 1 < versions.length
        && 2 * from <= versions.length
        && versions[from].total() - versions[0].total() <= rules.historyBytes() / 2
        && SLOT.compareAndSet(versions, last + 1, (Version) null, next)) {
      return new History(versions, from, last + 1);
    }
    int kept = last + 1 - from;
    Version[] copy = new Version[2 * kept + 1];
    System.arraycopy(versions, from, copy, 0, kept);
    copy[kept] = next;
    return new History(copy, 0, kept);
  }

  /** Drops what is past the rules by now. */
  History trimmed(Rules rules, long now) {
    int from = Math.max(first, last - rules.deltas());
    while (versions[last].total() - versions[from].total() > rules.historyBytes()
        || isTooOld(from, rules, now)) {
      from++;
    }
    return from == first
        ? this
        : new History(Arrays.copyOfRange(versions, from, last + 1), 0, last - from);
  }
}
