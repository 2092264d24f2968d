package dev.chord.api;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.stream.Stream;

/**
 * Names a generic type, which a {@code Class} cannot: {@code new TypeRef<List<Player>>() {}}.
 * Immutable.
 *
 * @param <T> the type
 */
public abstract class TypeRef<T> {
  private final Type type;

  /**
   * Takes the type from the subclass's declaration.
   *
   * @throws InvalidInputException if that names none, or has a type variable, whose value is not
   *     known at run time
   */
  protected TypeRef() {
    if (!(getClass().getGenericSuperclass() instanceof ParameterizedType declared)
        || declared.getRawType() != TypeRef.class
        || hasVariable(declared)) {
      throw new InvalidInputException(
          "A TypeRef must spell out its type, as new TypeRef<List<Player>>() {} does; this is a "
              + getClass().getGenericSuperclass().getTypeName());
    }
    type = declared.getActualTypeArguments()[0];
  }

  private static boolean hasVariable(Type type) {
    if (type instanceof ParameterizedType generic) {
      return Stream.of(generic.getActualTypeArguments()).anyMatch(TypeRef::hasVariable);
    } else if (type instanceof WildcardType wildcard) {
      return hasVariable(wildcard.getUpperBounds()[0]);
    } else if (type instanceof GenericArrayType array) {
      return hasVariable(array.getGenericComponentType());
    }
    return type instanceof TypeVariable;
  }

  /** Returns the type. */
  public final Type type() {
    return type;
  }

  @Override
  public String toString() {
    return "TypeRef<" + type.getTypeName() + ">";
  }
}
