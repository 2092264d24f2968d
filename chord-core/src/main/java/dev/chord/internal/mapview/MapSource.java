package dev.chord.internal.mapview;

import dev.chord.Operation;
import dev.chord.api.InvalidInputException;
import dev.chord.api.KeyNotFoundException;
import dev.chord.api.Pointer;
import dev.chord.internal.binding.Binding;
import dev.chord.internal.commit.Writes;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.runtime.Calls;
import dev.chord.internal.state.Draft;
import dev.chord.internal.storage.Reads;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import java.lang.invoke.MethodType;
import java.lang.reflect.Type;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The object behind a map view: how it is read and written, and how its values convert. */
public final class MapSource<V> {
  private final Calls calls;
  private final Binding binding;
  private final Reads reads;
  private final Writes writes;
  private final String id;
  private final Pointer path;
  private final Type type;
  private final Class<?> rawType;

  /** What a write makes of the object, and what it returns. */
  record Result<T>(ObjectValue object, @Nullable T value) {}

  public MapSource(
      Calls calls, Binding binding, Reads reads, Writes writes, String id, String path, Type type) {
    calls.check(id);
    this.calls = calls;
    this.binding = binding;
    this.reads = reads;
    this.writes = writes;
    this.id = id;
    this.path = Pointer.parse(path);
    rawType = MethodType.methodType(Binding.rawClass(type)).wrap().returnType();
    this.type = type instanceof Class ? rawType : type;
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
    return value == null ? Values.ABSENT : binding.value(value, type);
  }

  @SuppressWarnings("unchecked")
  V typed(Object stored) {
    return (V) binding.read(stored, type);
  }

  @Nullable V get(ObjectValue object, @Nullable Object key) {
    Object stored = object.get(Objects.requireNonNull(key, "key"));
    return stored == null ? null : typed(stored);
  }

  /** Compares as JSON too, so that a type without {@code equals} can be matched. */
  boolean matches(@Nullable Object stored, @Nullable Object value) {
    return stored != null
        && value != null
        && rawType.isInstance(value)
        && (Values.equal(stored, asked(value)) || typed(stored).equals(value));
  }

  /** Copies a value that a caller asks about, which may have other type arguments. */
  private @Nullable Object asked(Object value) {
    try {
      return binding.value(value, type);
    } catch (InvalidInputException otherArguments) {
      return binding.value(value);
    }
  }

  V orThrow(String key, @Nullable V value) {
    if (value == null) {
      throw new KeyNotFoundException(
          "The context " + Values.quote(id) + " has nothing at " + Values.quote(path.child(key)));
    }
    return value;
  }
}
