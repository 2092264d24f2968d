package dev.chord.internal.mapview;

import dev.chord.Operation;
import dev.chord.api.InvalidInputException;
import dev.chord.api.KeyNotFoundException;
import dev.chord.api.Pointer;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.binding.Importer;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.state.Draft;
import dev.chord.internal.storage.Reads;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.lang.invoke.MethodType;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The object behind a map view: how it is read and written, and how its values convert. */
public final class MapSource<V> {
  private final Calls calls;
  private final Limits limits;
  private final Reads reads;
  private final Writes writes;
  private final String id;
  private final Pointer path;
  private final Class<V> type;

  /** What a write makes of the object, and what it returns. */
  record Result<T>(ObjectValue object, @Nullable T value) {}

  @SuppressWarnings("unchecked") // int.class is a Class<Integer>, as its wrapper is.
  public MapSource(
      Calls calls,
      Limits limits,
      Reads reads,
      Writes writes,
      String id,
      String path,
      Class<V> type) {
    calls.check(id);
    this.calls = calls;
    this.limits = limits;
    this.reads = reads;
    this.writes = writes;
    this.id = id;
    this.path = Pointer.parse(path);
    this.type = (Class<V>) MethodType.methodType(type).wrap().returnType();
  }

  ObjectValue read() {
    return objectIn(reads.get(id).map(ObjectValue::of).orElse(ObjectValue.EMPTY));
  }

  /** Maps the object atomically. If it stays the same, nothing is written or created. */
  @SuppressWarnings("ReferenceEquality")
  <T> @Nullable T write(Function<ObjectValue, Result<T>> function) {
    Function<Draft, Result<T>> operation =
        draft -> {
          ObjectValue object = objectIn(draft.data());
          Result<T> result = function.apply(object);
          if (result.object() != object) {
            draft.write(Paths.compute(draft.data(), path, old -> result.object()));
          } else if (draft.context() != null) {
            draft.write(draft.data());
          }
          return result;
        };
    return calls.run(Operation.EDIT, id, () -> writes.executeInTurn(id, operation, false)).value();
  }

  private ObjectValue objectIn(ObjectValue data) {
    Object value = Paths.find(data, path);
    if (value instanceof ObjectValue object) {
      return object;
    } else if (value == null || value == Values.ABSENT) {
      return ObjectValue.EMPTY;
    }
    throw new InvalidInputException(
        "A map view needs an object at " + Values.quote(path) + ", not " + Values.kind(value));
  }

  /** Copies a caller's value; null stands for no value. */
  @Nullable Object stored(@Nullable V value) {
    return value == null ? Values.ABSENT : Importer.value(value, limits);
  }

  V typed(Object stored) {
    return Binding.as(stored, type);
  }

  @Nullable V get(ObjectValue object, @Nullable Object key) {
    Object stored = object.get(Objects.requireNonNull(key, "key"));
    return stored == null ? null : typed(stored);
  }

  /** Compares as JSON too, so that a type without {@code equals} can be matched. */
  boolean matches(@Nullable Object stored, @Nullable Object value) {
    return stored != null
        && type.isInstance(value)
        && (Values.equal(stored, stored(type.cast(value))) || typed(stored).equals(value));
  }

  InvalidInputException noCounter(String key) {
    return new InvalidInputException(
        "The value of " + Values.quote(key) + ", and its sum, must be whole and fit a long");
  }

  KeyNotFoundException notFound(String key) {
    return new KeyNotFoundException(
        "The context " + Values.quote(id) + " has nothing at " + Values.quote(path.child(key)));
  }
}
