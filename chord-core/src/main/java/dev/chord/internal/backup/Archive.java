package dev.chord.internal.backup;

import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.ContextNotFoundException;
import dev.chord.api.CorruptDataException;
import dev.chord.api.InvalidInputException;
import dev.chord.internal.commit.Removals;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.runtime.Settings;
import dev.chord.internal.state.Draft;
import dev.chord.internal.state.Members;
import dev.chord.internal.state.State;
import dev.chord.internal.storage.States;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Moves contexts to and from the application's own storage. */
public record Archive(
    Settings settings,
    States states,
    Writes writes,
    Removals removals,
    @Nullable Consumer<? super Context> exporter,
    @Nullable Function<? super String, Optional<Context>> provider) {
  /** The largest whole number that JavaScript holds exactly. */
  static final long MAX_VERSION = (1L << 53) - 1;

  public Context export(String id) {
    if (exporter == null) {
      throw new ChordException("There is no exporter: give one to Chord.builder().exporter(...)");
    }
    State state = State.live(states.read(id), settings.clock());
    if (state == null) {
      throw new ContextNotFoundException(id);
    }
    Context head = settings.binding().tie(Members.strippedFrom(state));
    export(exporter, head);
    return head;
  }

  /** Runs an exporter, and names the context if it throws. */
  public static void export(Consumer<? super Context> exporter, Context context) {
    try {
      exporter.accept(context);
    } catch (Throwable e) {
      throw new ChordException(
          "The exporter failed on " + Values.quote(context.id()) + ", which is kept: " + e, e);
    }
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
    settings.rules().limits().check(data); // Before anything is deleted for it.
    Function<Draft, Context> restoring = draft -> draft.restore(saved.version(), data);
    try {
      return writes.execute(id, restoring, false);
    } catch (CorruptDataException damage) {
      return removals.replaceDamaged(id, restoring);
    }
  }
}
