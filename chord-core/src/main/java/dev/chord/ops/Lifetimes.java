package dev.chord.ops;

import dev.chord.Expiry;
import dev.chord.Operation;
import dev.chord.api.ContextNotFoundException;
import dev.chord.engine.Engine;
import dev.chord.state.Draft;
import dev.chord.state.Lifetime;
import dev.chord.state.State;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;

/** Changes and reads a context's {@link Lifetime}. */
public final class Lifetimes implements Expiry {
  private final Engine engine;

  public Lifetimes(Engine engine) {
    this.engine = engine;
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
    return engine.run(
        Operation.EXPIRE,
        id,
        () ->
            engine.execute(
                id,
                draft -> {
                  if (draft.context() != null) {
                    change.accept(draft);
                  }
                  return draft.context() != null;
                }));
  }

  @Override
  public Optional<Duration> remaining(String id) {
    return engine.run(
        Operation.GET,
        id,
        () -> {
          State state = engine.states.read(id);
          long now = engine.settings.clock().millis();
          if (state == null || state.lifetime().isOverAt(now)) {
            throw new ContextNotFoundException(id);
          }
          return Optional.of(state.lifetime())
              .filter(Lifetime::isFinite)
              .map(lifetime -> Duration.ofMillis(lifetime.deadline() - now));
        });
  }
}
