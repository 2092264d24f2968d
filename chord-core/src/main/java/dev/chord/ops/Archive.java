package dev.chord.ops;

import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.CorruptDataException;
import dev.chord.api.InvalidInputException;
import dev.chord.engine.Effects;
import dev.chord.engine.Engine;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.state.Draft;
import dev.chord.state.State;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Moves contexts to and from the application's own storage. */
public final class Archive {
  /** The largest whole number that JavaScript holds exactly. */
  static final long MAX_VERSION = (1L << 53) - 1;

  private final Engine engine;
  private final @Nullable Consumer<? super Context> exporter;
  private final @Nullable Function<? super String, Optional<Context>> provider;

  public Archive(
      Engine engine,
      @Nullable Consumer<? super Context> exporter,
      @Nullable Function<? super String, Optional<Context>> provider) {
    this.engine = engine;
    this.exporter = exporter;
    this.provider = provider;
  }

  public Context export(String id) {
    if (exporter == null) {
      throw new ChordException("There is no exporter: give one to Chord.builder().exporter(...)");
    }
    State state = State.live(engine.states.read(id), engine.settings.clock());
    if (state == null) {
      throw new ContextNotFoundException(id);
    }
    Effects.export(exporter, state.head());
    return state.head();
  }

  public Context restore(String id) {
    if (provider == null) {
      throw new ChordException("There is no provider: give one to Chord.builder().provider(...)");
    }
    Optional<Context> found;
    try {
      found = Objects.requireNonNull(provider.apply(id), "it returned null");
    } catch (Exception e) {
      throw new ChordException("The provider failed on " + Values.quote(id) + ": " + e, e);
    }
    Context saved =
        found.orElseThrow(
            () -> new ContextNotFoundException(id, "The provider has no " + Values.quote(id)));
    if (saved.version() > MAX_VERSION) {
      throw new InvalidInputException("A restored version must be at most " + MAX_VERSION);
    }
    ObjectValue data = ObjectValue.of(saved);
    engine.settings.rules().limits().check(data); // Before anything is deleted for it.
    Function<Draft, Context> restoring = draft -> draft.restore(saved.version(), data);
    try {
      return engine.execute(id, restoring);
    } catch (CorruptDataException damage) {
      return engine.replaceDamaged(id, restoring);
    }
  }
}
