package dev.chord.internal.storage;

import dev.chord.api.ChordException;
import dev.chord.api.StoreException;
import dev.chord.internal.codec.EntryReader;
import dev.chord.internal.codec.OutlineDecoder;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.OutlineState;
import dev.chord.internal.state.Rules;
import dev.chord.internal.state.State;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Mark;
import dev.chord.spi.Outline;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads states from the store, asking only for what is newer than the cached one. */
public final class States {
  /** For a store that never waits, where reading the time would be much of the cost. */
  public static final Deadline NO_DEADLINE = Deadline.after(Duration.ofDays(36_500));

  private final Store store;
  private final Rules rules;
  private final Duration timeout;
  private final StateKeeping keeping;

  private volatile @Nullable MemberWatch members;

  /** Looks after the leases in the states that are read. */
  public interface MemberWatch {
    /** Notes a state that has bookkeeping. It must not block. */
    void saw(String id, State state);

    /**
     * Removes the members whose lease is over, and returns whether the state is to be read again.
     */
    boolean removeLapsed(String id, State state);
  }

  public States(Store store, Settings settings, StateKeeping keeping) {
    this.store = store;
    this.rules = settings.rules();
    this.timeout = settings.timeout();
    this.keeping = keeping;
  }

  /** Returns the store's state, expired or not. */
  public @Nullable State read(String id) {
    StateKeeping.Visit visit = keeping.visit(id);
    State known = visit.state();
    Log log = ask(id, known, keeping.waits() ? Deadline.after(timeout) : NO_DEADLINE);
    List<Entry> entries = log.entries();
    State state = entries.isEmpty() ? null : visit.recall(entries.get(entries.size() - 1).mark());
    state = state != null ? state : decode(id, known, log);
    visit.learn(state);
    return withoutLapsed(id, state);
  }

  /**
   * Reads a commit of this instance from the cache, if it is the newest there and follows a state.
   * Otherwise it returns nothing, and the store must be asked.
   */
  public Optional<State> read(String id, Mark committed, State earlier) {
    State known = keeping.waits() ? keeping.peek(id, this) : null;
    return known != null && known.mark().equals(committed) && CachedBytes.follows(known, earlier)
        ? Optional.ofNullable(withoutLapsed(id, known))
        : Optional.empty();
  }

  public void watchMembers(MemberWatch watch) {
    members = watch;
  }

  private @Nullable State withoutLapsed(String id, @Nullable State state) {
    MemberWatch watch = state == null || state.bookkeeping().isEmpty() ? null : members;
    return watch != null && state != null && watch.removeLapsed(id, state)
        ? fetch(id, state, Deadline.after(timeout))
        : state;
  }

  /**
   * Returns the deadline for a call to the store within a write. The time may have gone to the
   * write's own function or to other writers, so the store always gets a quarter of the timeout.
   */
  public Deadline fair(Deadline deadline) {
    return deadline == NO_DEADLINE || deadline.remainingNanos() >= timeout.toNanos() / 4
        ? deadline
        : Deadline.after(timeout.dividedBy(4));
  }

  /** Reads what is newer than a known state, round the cache. */
  public @Nullable State fetch(String id, @Nullable State known, Deadline deadline) {
    return fetchBy(id, known, fair(deadline));
  }

  public @Nullable State fetchBy(String id, @Nullable State known, Deadline deadline) {
    return known instanceof OutlineState
        ? outlineEach(List.of(id), OutlineDecoder.SHORT, deadline).get(0)
        : decode(id, known, ask(id, known, deadline));
  }

  private Log ask(String id, @Nullable State known, Deadline deadline) {
    try {
      return store.read(id, State.markOf(known), deadline);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  /** Reads several states in one exchange. It adds none to the cache: scans would flush it. */
  public List<@Nullable State> readEach(List<String> ids) {
    return readEach(ids, Deadline.after(timeout));
  }

  public List<@Nullable State> readEach(List<String> ids, Deadline deadline) {
    List<@Nullable State> states = new ArrayList<>(ids.size());
    List<Query> queries = new ArrayList<>(ids.size());
    for (String id : ids) {
      State known = keeping.waits() ? keeping.peek(id, this) : null;
      states.add(known);
      queries.add(new Query(id, State.markOf(known)));
    }
    List<Log> logs = ask(queries, fair(deadline));
    for (int i = 0; i < ids.size(); i++) {
      states.set(i, withoutLapsed(ids.get(i), decode(ids.get(i), states.get(i), logs.get(i))));
    }
    return states;
  }

  /** Reads a state without its data, where that saves anything. */
  public @Nullable State outline(String id) {
    return keeping.waits() ? outlineEach(List.of(id), OutlineDecoder.SHORT).get(0) : read(id);
  }

  /** Reads several states without their data, from so many bytes of each end of their logs. */
  public List<@Nullable State> outlineEach(List<String> ids, int length) {
    return outlineEach(ids, length, Deadline.after(timeout));
  }

  public List<@Nullable State> outlineEach(List<String> ids, int length, Deadline deadline) {
    if (!keeping.waits() || ids.isEmpty()) {
      return readEach(ids, deadline);
    }
    List<@Nullable State> states = new ArrayList<>(ids.size());
    try {
      for (Optional<Outline> outline : store.outlineEach(ids, length, deadline)) {
        String id = ids.get(states.size());
        states.add(outline.map(found -> OutlineDecoder.read(id, found, null)).orElse(null));
      }
    } catch (RuntimeException e) {
      throw failure(e);
    }
    return states;
  }

  /** Returns the store's answers as they are. */
  public List<Log> ask(List<Query> queries, Deadline deadline) {
    try {
      return queries.isEmpty() ? List.of() : store.readEach(queries, deadline);
    } catch (RuntimeException e) {
      throw failure(e);
    }
  }

  public @Nullable State decode(String id, @Nullable State known, Log log) {
    if (known instanceof OutlineState outline) {
      return log.isUnchanged()
          ? known
          : Outline.of(log, OutlineDecoder.SHORT)
              .map(newer -> OutlineDecoder.read(id, newer, outline))
              .orElse(null);
    }
    State state = EntryReader.read(id, known, log, rules);
    MemberWatch watch = state == null || state.bookkeeping().isEmpty() ? null : members;
    if (watch != null && state != null) {
      watch.saw(id, state);
    }
    return state;
  }

  /** Gives whatever a store threw the one root that callers are promised. */
  public static ChordException failure(RuntimeException e) {
    return e instanceof ChordException known
        ? known
        : new StoreException("The store failed: " + e, e);
  }
}
