package dev.chord.internal.state;

import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Revision;
import dev.chord.internal.value.HeapChange;
import dev.chord.internal.value.Node;
import dev.chord.internal.value.ObjectValue;
import dev.chord.spi.Deadline;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The kept versions of a context, whole: they share their trees, so each costs what it changed.
 * Immutable.
 *
 * <p>Each version links to the next, so one that is dropped is out of reach at once, and successive
 * histories share their versions. A link is set only once; an append that finds it taken, by a
 * rival or by a failed attempt, copies the chain. A chain ends every {@link #CHAIN} versions, which
 * bounds that copy, a look-up, and how many later versions an old history keeps alive.
 */
public final class History {
  private static final int CHAIN = 16;
  private static final Version[] NO_CHAINS = {};
  private static final VarHandle NEXT;

  static {
    try {
      NEXT = MethodHandles.lookup().findVarHandle(Version.class, "next", Version.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** What a {@link Context} can be made of again, in less room. */
  private static final class Version {
    final Node root;
    final long stamp;
    final long time;

    /** The weight of all deltas up to here. It may wrap round: only differences count. */
    final int total;

    @Nullable Version next;

    /** The heap that this version let go of, plus 1; 0 until it is weighed. A race weighs twice. */
    int dropped;

    Version(Node root, long stamp, long time, int total) {
      this.root = root;
      this.stamp = stamp;
      this.time = time;
      this.total = total;
    }

    static Version of(Context context, int total) {
      long time = context.insertedAt().toEpochMilli();
      return new Version(ObjectValue.of(context).root, context.revision().stamp(), time, total);
    }

    /** Copies the chain from here to {@code last}, and goes on with another version. */
    Version branch(Version last, Version other) {
      Version copy = new Version(root, stamp, time, total);
      copy.next = this == last ? other : Objects.requireNonNull(next).branch(last, other);
      return copy;
    }
  }

  private final Context head;
  private final int deltas;
  private final Version first;
  private final Version last;

  /** The start of each chain after the one that holds {@link #first}. */
  private final Version[] chains;

  private History(Context head, long oldest, Version first, Version last, Version[] chains) {
    this.head = head;
    this.deltas = (int) (head.version() - oldest);
    this.first = first;
    this.last = last;
    this.chains = chains;
  }

  public static History of(Context only) {
    Version version = Version.of(only, 0);
    return new History(only, only.version(), version, version, NO_CHAINS);
  }

  public Context head() {
    return head;
  }

  public long oldest() {
    return head.version() - deltas;
  }

  /** Returns the weight of the kept deltas. */
  public int weight() {
    return last.total - first.total;
  }

  /** Returns the weight of the delta that led to a kept version other than the oldest. */
  public int weightOf(long version) {
    return find(version).total - find(version - 1).total;
  }

  /** Returns a kept version, however old. */
  public @Nullable Context at(long version) {
    return keeps(version) ? context(version) : null;
  }

  /** Returns a kept version, unless the delta that follows it is past its age. */
  public @Nullable Context at(long version, Rules rules, long now) {
    return keeps(version) && !isTooOld(version, rules, now) ? context(version) : null;
  }

  public boolean holds(Revision revision) {
    return keeps(revision.version()) && find(revision.version()).stamp == revision.stamp();
  }

  /** Returns the tree of a kept version. */
  Node root(long version) {
    return find(version).root;
  }

  /** Returns the heap that a kept version other than the oldest adds to the one before it. */
  long heapAdded(long version) {
    Version kept = find(version);
    HeapChange change = HeapChange.between(root(version - 1), kept.root);
    kept.dropped = change.dropped() < Integer.MAX_VALUE ? (int) change.dropped() + 1 : 0;
    return change.added();
  }

  /** Returns the heap that it lets go of. By the time that is asked, its trees are cold. */
  long heapDropped(long version) {
    int known = find(version).dropped;
    return known > 0 ? known - 1 : HeapChange.between(root(version - 1), root(version)).dropped();
  }

  /** Returns the kept deltas with their changes; only the newest if the time runs out. */
  public List<Delta> diffUntil(Deadline deadline) {
    List<Delta> steps = new ArrayList<>();
    for (Context to = head; to.version() > oldest() && !deadline.hasPassed(); ) {
      Context from = context(to.version() - 1);
      Delta step = Delta.between(from, to);
      step.changes();
      steps.add(step);
      to = from;
    }
    Collections.reverse(steps);
    return steps;
  }

  /** Adds the next version, and drops what is then past the rules. */
  public History append(Context context, long weight, Rules rules) {
    long version = context.version();
    Version next = Version.of(context, last.total + (int) Math.min(weight, 1 << 30));
    long oldest = firstToKeep(version, next.total, rules, next.time);
    if (oldest == version) {
      return new History(context, version, next, next, NO_CHAINS);
    }
    Version from = find(oldest);
    Version[] later = chainsAfter(oldest);
    if (version % CHAIN == 0) {
      later = Arrays.copyOf(later, later.length + 1);
      later[later.length - 1] = next;
    } else if (!NEXT.compareAndSet(last, (Version) null, next)) {
      if (later.length == 0) {
        from = from.branch(last, next);
      } else {
        later = later.clone();
        later[later.length - 1] = later[later.length - 1].branch(last, next);
      }
    }
    return new History(context, oldest, from, next, later);
  }

  /** Drops what is past the rules by now. */
  History trimmed(Rules rules, long now) {
    return from(firstToKeep(head.version(), last.total, rules, now));
  }

  /** Drops the versions before a kept one. */
  History from(long version) {
    return version == oldest()
        ? this
        : new History(head, version, find(version), last, chainsAfter(version));
  }

  /** Returns the oldest version that the rules allow under a head with this number and total. */
  private long firstToKeep(long newest, int total, Rules rules, long now) {
    long version = Math.max(oldest(), newest - rules.deltas());
    while (version < newest
        && (total - find(version).total > rules.historyBytes() || isTooOld(version, rules, now))) {
      version++;
    }
    return version;
  }

  private boolean isTooOld(long version, Rules rules, long now) {
    return version < head.version() && now - find(version + 1).time >= rules.deltaMillis();
  }

  private boolean keeps(long version) {
    return version >= oldest() && version <= head.version();
  }

  private Context context(long version) {
    if (version == head.version()) {
      return head;
    }
    Version kept = find(version);
    return Context.of(
        head.id(),
        new Revision(version, kept.stamp),
        ObjectValue.EMPTY.withRoot(kept.root),
        Instant.ofEpochMilli(kept.time));
  }

  private Version find(long version) {
    if (version == head.version()) {
      return last;
    }
    int chain = chainOf(version);
    Version found = chain == 0 ? first : chains[chain - 1];
    for (long hops = chain == 0 ? version - oldest() : version % CHAIN; hops > 0; hops--) {
      found = Objects.requireNonNull(found.next);
    }
    return found;
  }

  private int chainOf(long version) {
    return (int) (version / CHAIN - oldest() / CHAIN);
  }

  private Version[] chainsAfter(long version) {
    int chain = chainOf(version);
    return chain == 0 ? chains : Arrays.copyOfRange(chains, chain, chains.length);
  }
}
