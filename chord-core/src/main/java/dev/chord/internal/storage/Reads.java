package dev.chord.internal.storage;

import dev.chord.Operation;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.runtime.Counters;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.State;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gets and syncs. On a store that keeps objects they take no lock and copy nothing. */
public record Reads(
    Calls calls,
    Settings settings,
    States states,
    StateKeeping keeping,
    Counters counters,
    Runnable onTtl) {
  public static final Sync MISSING = new Sync.Missing();

  public Optional<Context> get(String id) {
    if (!calls.areObserved()) {
      return head(id);
    }
    return calls.run(Operation.GET, id, () -> head(id));
  }

  private Optional<Context> head(String id) {
    State state = live(id, 0);
    return found(state == null ? null : state.head());
  }

  public Optional<Context> get(String id, long version) {
    return calls.run(
        Operation.GET,
        id,
        () -> {
          State state = live(id, version);
          long now = settings.clock().millis();
          return found(state == null ? null : state.history().at(version, settings.rules(), now));
        });
  }

  private Optional<Context> found(@Nullable Context context) {
    return counters.count(context == null ? null : settings.binding().tie(context));
  }

  public boolean exists(String id) {
    return calls.run(
        Operation.EXISTS,
        id,
        () -> (settings.nearReads() != null ? live(id, 0) : alive(states.outline(id))) != null);
  }

  /** Answers a client at a version, 0 for none, and with that very revision if it gave one. */
  public Sync sync(String id, long version, @Nullable Revision exact) {
    if (!calls.areObserved()) {
      return answer(id, version, exact);
    }
    return calls.run(Operation.SYNC, id, () -> answer(id, version, exact));
  }

  /**
   * Answers a client that holds a revision, or nothing, with what a function makes of the state.
   */
  public Sync sync(String id, @Nullable Revision exact, Function<State, Sync> answer) {
    return calls.run(
        Operation.SYNC,
        id,
        () -> {
          State state = liveFor(id, exact == null ? 0 : exact.version(), exact);
          return counters.count(state == null ? MISSING : answer.apply(state));
        });
  }

  private Sync answer(String id, long version, @Nullable Revision exact) {
    State state = liveFor(id, version, exact);
    Sync answer =
        state == null ? MISSING : state.answer(version, exact, settings.rules(), settings.clock());
    return settings.binding().tie(counters.count(answer));
  }

  private @Nullable State liveFor(String id, long version, @Nullable Revision exact) {
    State state = live(id, version);
    if (exact != null
        && settings.nearReads() != null
        && state != null
        && isOfAnotherLine(state, exact)) {
      return State.live(states.read(id), settings.clock());
    }
    return state;
  }

  private static boolean isOfAnotherLine(State state, Revision revision) {
    return revision.version() >= state.history().oldest() && !state.history().holds(revision);
  }

  /** A near read asks the store after all if the caller has seen a version that the cache lacks. */
  private @Nullable State live(String id, long versionSeen) {
    calls.check(id);
    return alive(
        settings.nearReads() != null ? keeping.near(id, versionSeen, states) : states.read(id));
  }

  private @Nullable State alive(@Nullable State state) {
    if (state != null && state.lifetime().isFinite()) {
      onTtl.run();
    }
    return State.live(state, settings.clock());
  }
}
