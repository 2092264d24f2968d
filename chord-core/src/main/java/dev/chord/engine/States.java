package dev.chord.engine;

import dev.chord.api.ChordException;
import dev.chord.api.StoreException;
import dev.chord.codec.EntryReader;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.Entry;
import dev.chord.spi.Log;
import dev.chord.spi.Query;
import dev.chord.spi.Store;
import dev.chord.state.Rules;
import dev.chord.state.State;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads states from the store, asking only for what is newer than the cached one. */
public final class States {
  /** For a store that never waits, where reading the time would be much of the cost. */
  static final Deadline NO_DEADLINE = Deadline.after(Duration.ofDays(36_500));

  private final Store store;
  private final Rules rules;
  private final Duration timeout;
  private final @Nullable StateCache cache;

  States(Store store, Settings settings) {
    this.store = store;
    this.rules = settings.rules();
    this.timeout = settings.timeout();
    this.cache =
        store.capabilities().contains(Capability.KEEPS_OBJECTS) ? null : new StateCache(settings);
  }

  /** Returns the cache; there is none if the store keeps objects. */
  @Nullable StateCache cache() {
    return cache;
  }

  /** Returns the store's state, expired or not. */
  public @Nullable State read(String id) {
    return read(id, cache == null ? NO_DEADLINE : Deadline.after(timeout));
  }

  @Nullable State read(String id, Deadline deadline) {
    if (cache == null) {
      return fetch(id, null, deadline);
    }
    StateCache.Visit visit = cache.visit(id);
    State known = visit.state();
    Log log = ask(id, known, deadline);
    List<Entry> entries = log.entries();
    State state = entries.isEmpty() ? null : visit.recall(entries.get(entries.size() - 1).mark());
    state = state != null ? state : decode(id, known, log);
    visit.learn(state);
    return state;
  }

  /** Returns the cached state if it is recent and has reached a version; else reads. */
  @Nullable State readNear(String id, long version) {
    StateCache.View view = cache == null ? null : cache.near(id);
    State state = view == null ? null : view.state();
    return view != null && version <= (state == null ? 0 : state.head().version())
        ? state
        : read(id);
  }

  /** Returns some recent state, at no cost in I/O. */
  @Nullable State peek(String id) {
    return cache == null ? read(id) : cache.peek(id);
  }

  /** Drops the cached state, after a commit that went round the cache. */
  void forget(String id) {
    if (cache != null) {
      cache.forget(id);
    }
  }

  /**
   * Notes the state that a write read round the cache. If the write then has nothing to change, or
   * is refused, near reads must still not show what came before.
   */
  void saw(String id, @Nullable State state) {
    if (cache != null) {
      cache.doubtUnlessAt(id, State.markOf(state));
    }
  }

  @Nullable State fetch(String id, @Nullable State known, Deadline deadline) {
    return decode(id, known, ask(id, known, deadline));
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

  List<@Nullable State> readEach(List<String> ids, Deadline deadline) {
    List<@Nullable State> states = new ArrayList<>(ids.size());
    List<Query> queries = new ArrayList<>(ids.size());
    for (String id : ids) {
      State known = cache == null ? null : cache.peek(id);
      states.add(known);
      queries.add(new Query(id, State.markOf(known)));
    }
    List<Log> logs = ask(queries, deadline);
    for (int i = 0; i < ids.size(); i++) {
      states.set(i, decode(ids.get(i), states.get(i), logs.get(i)));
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

  @Nullable State decode(String id, @Nullable State known, Log log) {
    return EntryReader.read(id, known, log, rules);
  }

  /** Gives whatever a store threw the one root that callers are promised. */
  public static ChordException failure(RuntimeException e) {
    return e instanceof ChordException known
        ? known
        : new StoreException("The store failed: " + e, e);
  }
}
