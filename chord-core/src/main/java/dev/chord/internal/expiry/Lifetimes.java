package dev.chord.internal.expiry;

import dev.chord.Expiry;
import dev.chord.Operation;
import dev.chord.api.ContextNotFoundException;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.Lifetime;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.States;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Consumer;

/** Changes and reads a context's {@link Lifetime}. */
public final class Lifetimes implements Expiry {
  private final Calls calls;
  private final InstantSource clock;
  private final States states;
  private final Writes writes;

  public Lifetimes(Calls calls, InstantSource clock, States states, Writes writes) {
    this.calls = calls;
    this.clock = clock;
    this.states = states;
    this.writes = writes;
  }

  @Override
  public boolean expire(String id, Duration ttl) {
    long millis = Lifetime.millis("A TTL", ttl);
    return change(id, draft -> draft.setLifetime(Lifetime.own(millis, draft.now())));
  }

  @Override
  public boolean touch(String id) {
    return change(id, Draft::touch);
  }

  @Override
  public boolean never(String id) {
    return change(id, draft -> draft.setLifetime(Lifetime.NEVER));
  }

  private boolean change(String id, Consumer<Draft> change) {
    return calls.run(
        Operation.EXPIRE,
        id,
        () ->
            writes.execute(
                id,
                draft -> {
                  if (draft.context() != null) {
                    change.accept(draft);
                  }
                  return draft.context() != null;
                },
                false));
  }

  @Override
  public Optional<Duration> remaining(String id) {
    return calls.run(
        Operation.GET,
        id,
        () -> {
          State state = states.read(id);
          long now = clock.millis();
          if (state == null || state.lifetime().isOverAt(now)) {
            throw new ContextNotFoundException(id);
          }
          return Optional.of(state.lifetime())
              .filter(Lifetime::isFinite)
              .map(lifetime -> Duration.ofMillis(lifetime.deadline() - now));
        });
  }
}
