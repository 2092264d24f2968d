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
import java.util.function.Function;

/** Changes and reads a context's {@link Lifetime}. */
public record Lifetimes(Calls calls, InstantSource clock, States states, Writes writes)
    implements Expiry {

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
    Function<Draft, Boolean> changing =
        draft -> {
          if (draft.context() != null) {
            change.accept(draft);
          }
          return draft.context() != null;
        };
    return calls.run(Operation.EXPIRE, id, () -> writes.execute(id, changing, false));
  }

  @Override
  public Optional<Duration> remaining(String id) {
    return calls.run(
        Operation.GET,
        id,
        () -> {
          State state = states.outline(id);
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
