package dev.chord.internal.state;

import dev.chord.api.Change;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.internal.diff.Diff;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.spi.Deadline;
import dev.chord.spi.Mark;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One attempt's working copy of a context. Operations change it in turn, and it is then committed
 * or dropped as a whole. A method that throws has changed nothing. For one thread.
 */
public final class Draft {
  private final String id;
  private final @Nullable State base;
  private final Rules rules;
  private final long now;

  /** Null while there is no live context. */
  private @Nullable History history;

  private Lifetime lifetime;
  private long origin;
  private ObjectValue bookkeeping = ObjectValue.EMPTY;
  private List<Delta> steps = List.of();
  private boolean needsSnapshot;
  private boolean leavesRecord;
  private boolean needsProof;
  private int writes;
  private boolean oneVersion;

  /** With {@link #oneVersion}, the history that the one version follows. */
  private @Nullable History anchor;

  public Draft(String id, @Nullable State base, Rules rules, long now) {
    this.id = id;
    this.base = base;
    this.rules = rules;
    this.now = now;
    if (base != null && !base.lifetime().isOverAt(now)) {
      history = base.history();
      lifetime = base.lifetime();
      origin = base.origin();
      bookkeeping = base.bookkeeping();
    } else {
      lifetime = Lifetime.UNSET;
    }
  }

  /** Makes all writes one version, so that nobody can read a state between them. */
  public Draft asOneVersion() {
    oneVersion = true;
    anchor = history;
    return this;
  }

  public String id() {
    return id;
  }

  public @Nullable State base() {
    return base;
  }

  public long now() {
    return now;
  }

  public @Nullable History history() {
    return history;
  }

  public @Nullable Context context() {
    return history == null ? null : history.head();
  }

  /** Returns the data; empty if there is no context. */
  public ObjectValue data() {
    return ObjectValue.of(context());
  }

  public Lifetime lifetime() {
    return lifetime;
  }

  /** Returns the versions added to the base's history. */
  public List<Delta> steps() {
    return steps;
  }

  public long stepsWeight() {
    long weight = 0;
    for (Delta step : steps) {
      weight += Diff.of(step).weight();
    }
    return weight;
  }

  /** Returns how many versions this makes. */
  public int writes() {
    return oneVersion ? Math.min(writes, 1) : writes;
  }

  /** Returns whether the history is not the base's plus the {@link #steps}. */
  public boolean needsSnapshot() {
    return needsSnapshot;
  }

  /** Returns whether a removal must be an entry of the log, which can prove whose it was. */
  public boolean leavesRecord() {
    return leavesRecord;
  }

  /** Returns the expired context that committing this does away with, if any. */
  public @Nullable Context expired() {
    return base != null
            && base.lifetime().isOverAt(now)
            && base.lifetime().kind() != Lifetime.Kind.GONE
        ? Members.strippedFrom(base)
        : null;
  }

  /** Returns the state that committing this makes. A removal leaves one that is marked as gone. */
  public State toState(Mark mark, LogInfo log) {
    return history == null
        ? new State(
            mark, History.of(Context.of(id, 1, Map.of())), Lifetime.GONE, 0, log, bookkeeping)
        : new State(mark, history, lifetime, origin, log, bookkeeping);
  }

  public boolean isDirty() {
    if (history == null) {
      return base != null && needsSnapshot;
    }
    return needsSnapshot
        || writes > 0
        || base == null
        || !lifetime.equals(base.lifetime())
        || !bookkeeping.equals(base.bookkeeping());
  }

  /** Makes the data the next version, or the first; or no version, if it is what is there. */
  public Commit write(ObjectValue data) {
    rules.limits().check(data);
    if (oneVersion && writes > 0 && history != null) {
      if (data.equals(data())) {
        Context head = history.head();
        return new Commit(head, Delta.between(anchor == null ? null : anchor.head(), head));
      }
      history = anchor;
      steps = List.of();
      writes = 0;
    }
    lifetime = lifetime.written(rules, now);
    if (history == null) {
      Context created = version(1, data);
      replace(created);
      return new Commit(created, Delta.between(null, created));
    }
    Context before = history.head();
    Context after = version(before.version() + 1, data);
    Delta delta = Delta.between(before, after);
    Diff diff = Diff.of(delta);
    if (diff.isEmpty()) {
      return new Commit(before, Delta.between(before, before));
    } else if (diff.sharesPoorly()) {
      // Else each kept version would hold its own copy of what did not change.
      data = ObjectValue.of(before);
      for (Change change : diff) {
        data = Paths.apply(data, change);
      }
      after = Context.of(id, after.revision(), data, after.insertedAt());
    }
    history = history.append(after, diff.weight(), rules);
    writes++;
    add(delta);
    return new Commit(after, delta);
  }

  private void add(Delta step) {
    if (steps.isEmpty()) {
      steps = List.of(step);
    } else {
      steps = steps.size() == 1 ? new ArrayList<>(steps) : steps;
      steps.add(step);
    }
  }

  private Context version(long number, ObjectValue data) {
    Revision revision = new Revision(number, ThreadLocalRandom.current().nextLong());
    return Context.of(id, revision, data, Instant.ofEpochMilli(now));
  }

  /** Puts the context at a version, with a new stamp and no history. */
  public Context restore(long version, ObjectValue data) {
    rules.limits().check(data);
    lifetime = lifetime.written(rules, now);
    replace(version(version, data));
    return Objects.requireNonNull(context());
  }

  /** Makes a context, as it is, the only version. */
  public void replace(Context context) {
    origin = history == null ? ThreadLocalRandom.current().nextLong() : State.restored(origin);
    history = History.of(context);
    needsSnapshot = true;
    writes++;
  }

  /** Removes the context, or what is left of an expired one. */
  public void remove(boolean leaveRecord) {
    history = null;
    anchor = null;
    bookkeeping = ObjectValue.EMPTY;
    lifetime = Lifetime.UNSET;
    needsSnapshot = true;
    leavesRecord = leaveRecord;
    writes = 0;
  }

  /** Removes the context for a caller who must know whether this very removal was applied. */
  public void removeExactly(boolean leaveRecord) {
    remove(leaveRecord);
    needsProof = true;
  }

  public boolean needsProof() {
    return needsProof;
  }

  public void setLifetime(Lifetime next) {
    lifetime = next;
  }

  Rules rules() {
    return rules;
  }

  public ObjectValue bookkeeping() {
    return bookkeeping;
  }

  /** Returns one part of the bookkeeping; empty if there is none. */
  ObjectValue book(String name) {
    return bookkeeping.get(name) instanceof ObjectValue book ? book : ObjectValue.EMPTY;
  }

  void setBook(String name, ObjectValue book) {
    bookkeeping = bookkeeping.with(name, book.isEmpty() ? Values.ABSENT : book);
  }

  public void touch() {
    lifetime = lifetime.touched(rules, now);
  }

  /** Returns the deltas for a snapshot, and drops the older ones that there is no time to diff. */
  public List<Delta> snapshotSteps(Deadline deadline) {
    RetryKeys.dropAllIfOld(this);
    if (history == null) {
      return List.of();
    }
    List<Delta> kept = history.diffUntil(deadline);
    history = history.from(history.head().version() - kept.size());
    return kept;
  }

  /**
   * Drops from the store the deltas that are past the rules, and gives a context from before {@code
   * contextTtl} was set its deadline.
   *
   * @return how many deltas go
   */
  public long tidy() {
    if (history == null || base == null) {
      return 0;
    }
    if (lifetime.kind() == Lifetime.Kind.UNSET) {
      lifetime = lifetime.written(rules, now);
    }
    // A snapshot without bookkeeping is of format 1 again.
    needsSnapshot |= RetryKeys.dropAllIfOld(this) && bookkeeping.isEmpty();
    long stored = Math.min(history.oldest(), base.log().oldest());
    History kept = history.trimmed(rules, now);
    needsSnapshot |= kept.oldest() > stored && isWorthRewriting(base.log().steps(), kept);
    history = needsSnapshot ? kept : history;
    return needsSnapshot ? kept.oldest() - stored : 0;
  }

  /** A log is written anew only to erase what is past its age, or to free a quarter of it. */
  private boolean isWorthRewriting(LogInfo.Steps stored, History kept) {
    return stored.weight() == 0 // The store keeps objects, and so writes nothing anew.
        || now - stored.firstMillis() >= rules.deltaMillis()
        || 4 * (stored.weight() - kept.weight()) >= Values.size(data()) + stored.weight();
  }
}
