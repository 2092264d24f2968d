package dev.chord.internal.binding;

import com.fasterxml.jackson.databind.type.TypeFactory;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.InvalidInputException;
import dev.chord.api.Sync;
import dev.chord.internal.patch.Update;
import dev.chord.internal.value.Limits;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Refusal;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How one instance of Chord converts the application's objects to values and back. What does not
 * convert is an {@link InvalidInputException}.
 */
public final class Binding {
  /** For conversions that belong to no instance. */
  public static final Binding STANDARD = new Binding(Limits.WIDEST, null);

  private final Limits limits;
  private final @Nullable Mapper own;

  /** Creates the binding, with the application's mapper if it gave one. */
  public Binding(Limits limits, @Nullable Mapper own) {
    this.limits = limits;
    this.own = own;
  }

  public Limits limits() {
    return limits;
  }

  Mapper mapper() {
    return own != null ? own : Mapper.standard();
  }

  /** Returns whether the application's mapper gives this map or collection a form of its own. */
  boolean hasOwnForm(Object container) {
    return own != null && own.hasOwnForm(container.getClass());
  }

  /** Copies any value. */
  public @Nullable Object value(@Nullable Object source) {
    return Importer.value(source, null, this);
  }

  /** Copies a value of a declared type, whose type arguments may call for type ids. */
  public @Nullable Object value(Object source, Type type) {
    try {
      return value(type instanceof Class ? source : mapper().toValue(source, type, limits));
    } catch (Refusal refusal) {
      throw refusal.explained();
    }
  }

  /** Copies what must be a JSON object, and reuses what is equal in the template. */
  public ObjectValue object(@Nullable Object source, ObjectValue template) {
    return Importer.object(source, template, this);
  }

  /** Copies an update. */
  public Update update(@Nullable Object source) {
    return Importer.update(source, this);
  }

  /** Returns the value as a {@code type}. */
  public Object read(Object value, Type type) {
    return read(value, type, false);
  }

  private Object read(Object value, Type type, boolean skipUnknown) {
    boolean fits = type instanceof Class<?> raw && raw.isInstance(value) && raw != BigDecimal.class;
    return fits ? value : mapper().fromValue(value, type, skipUnknown);
  }

  /** Maps a value as a {@code type}, and keeps the fields that the type does not know. */
  public <T> @Nullable Object modify(Object stored, Type type, UnaryOperator<T> function) {
    @SuppressWarnings("unchecked")
    T given = (T) read(stored, type, true);
    Object before = value(given, type); // First, since the function may change its argument.
    T result = function.apply(given);
    if (result == null) {
      throw new InvalidInputException("The function must not return null");
    }
    return Merge.of(stored, before, value(result, type), v -> value(read(v, type, true), type));
  }

  /** Returns a context that converts with this mapper. Instances may share the one given. */
  public Context tie(Context context) {
    return own == null
        ? context
        : Context.of(
            context.id(),
            context.revision(),
            new TiedData(context.data(), this),
            context.insertedAt());
  }

  public Commit tie(Commit commit) {
    return own == null ? commit : new Commit(tie(commit.context()), commit.delta());
  }

  public Sync tie(Sync answer) {
    return own != null && answer instanceof Sync.Full full
        ? new Sync.Full(tie(full.context()))
        : answer;
  }

  public static Class<?> rawClass(Type type) {
    return type instanceof Class<?> raw ? raw : TypeFactory.rawClass(type);
  }
}
