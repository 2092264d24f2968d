package dev.chord.engine;

import dev.chord.Operation;
import dev.chord.api.Context;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.state.State;
import java.time.InstantSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gets and syncs. On a store that keeps objects they take no lock and copy nothing. */
public final class Reads {
  public static final Sync MISSING = new Sync.Missing();

  private final Engine engine;

  Reads(Engine engine) {
    this.engine = engine;
  }

  public Optional<Context> get(String id) {
    if (engine.telemetry.isOff()) {
      return head(id);
    }
    return engine.telemetry.observe(Operation.GET, id, () -> head(id));
  }

  private Optional<Context> head(String id) {
    State state = live(id, 0);
    return count(state == null ? null : state.head());
  }

  public Optional<Context> get(String id, long version) {
    return engine.telemetry.observe(
        Operation.GET,
        id,
        () -> {
          State state = live(id, version);
          long now = clock().millis();
          return count(
              state == null ? null : state.history().at(version, engine.settings.rules(), now));
        });
  }

  public boolean exists(String id) {
    return engine.telemetry.observe(Operation.EXISTS, id, () -> live(id, 0) != null);
  }

  /** Answers a client at a version, 0 for none, and with that very revision if it gave one. */
  public Sync sync(String id, long version, @Nullable Revision exact) {
    if (engine.telemetry.isOff()) {
      return answer(id, version, exact);
    }
    return engine.telemetry.observe(Operation.SYNC, id, () -> answer(id, version, exact));
  }

  private Sync answer(String id, long version, @Nullable Revision exact) {
    State state = live(id, version);
    if (exact != null && isNear() && state != null && isOfAnotherLine(state, exact)) {
      state = State.live(engine.states.read(id), clock());
    }
    return engine.counters.count(
        state == null ? MISSING : state.answer(version, exact, engine.settings.rules(), clock()));
  }

  private static boolean isOfAnotherLine(State state, Revision revision) {
    return revision.version() >= state.history().oldest() && !state.history().holds(revision);
  }

  /** Counts a read as a hit or a miss. */
  public Optional<Context> count(@Nullable Context found) {
    (found == null ? engine.counters.misses : engine.counters.hits).increment();
    return Optional.ofNullable(found);
  }

  /** A near read asks the store after all if the caller has seen a version that the cache lacks. */
  private @Nullable State live(String id, long versionSeen) {
    engine.check(id);
    State state = isNear() ? engine.states.readNear(id, versionSeen) : engine.states.read(id);
    if (state != null && state.lifetime().isFinite()) {
      engine.effects.sawTtl();
    }
    return State.live(state, clock());
  }

  private boolean isNear() {
    return engine.settings.nearReads() != null;
  }

  private InstantSource clock() {
    return engine.settings.clock();
  }
}
