package dev.chord.tree;

import dev.chord.api.Change;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;

/** Lets the engine give a delta the changes that it has found, by a door that users do not have. */
public final class Deltas {
  private static final MethodHandle CONSTRUCTOR = constructor();

  private Deltas() {}

  private static MethodHandle constructor() {
    MethodType type = MethodType.methodType(void.class, Context.class, Context.class, List.class);
    try {
      return MethodHandles.privateLookupIn(Delta.class, MethodHandles.lookup())
          .findConstructor(Delta.class, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Delta has changed", e);
    }
  }

  /** Returns what {@link Delta#between} does, without the cost of a second diff. */
  public static Delta of(Context from, Context to, List<Change> changes) {
    try {
      return (Delta) CONSTRUCTOR.invokeExact(from, to, changes);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new AssertionError("The constructor throws nothing checked", e);
    }
  }
}
