package dev.chord.internal.value;

import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Refuses every change to a map, also one that would change nothing. */
abstract class FrozenMap implements Map<String, @Nullable Object> {

  @Override
  public final Object put(String key, @Nullable Object value) {
    throw Values.immutable();
  }

  @Override
  public final void putAll(Map<? extends String, ?> entries) {
    throw Values.immutable();
  }

  @Override
  public final Object putIfAbsent(String key, @Nullable Object value) {
    throw Values.immutable();
  }

  @Override
  public final Object remove(Object key) {
    throw Values.immutable();
  }

  @Override
  public final boolean remove(Object key, @Nullable Object value) {
    throw Values.immutable();
  }

  @Override
  public final Object replace(String key, @Nullable Object value) {
    throw Values.immutable();
  }

  @Override
  public final boolean replace(String key, @Nullable Object old, @Nullable Object value) {
    throw Values.immutable();
  }

  @Override
  public final void replaceAll(BiFunction<? super String, ? super @Nullable Object, ?> function) {
    throw Values.immutable();
  }

  @Override
  public final Object compute(
      String key, BiFunction<? super String, ? super @Nullable Object, ?> function) {
    throw Values.immutable();
  }

  @Override
  public final Object computeIfAbsent(String key, Function<? super String, ?> function) {
    throw Values.immutable();
  }

  @Override
  public final Object computeIfPresent(
      String key, BiFunction<? super String, ? super Object, ?> function) {
    throw Values.immutable();
  }

  @Override
  public final Object merge(
      String key, Object value, BiFunction<? super Object, ? super Object, ?> function) {
    throw Values.immutable();
  }

  @Override
  public final void clear() {
    throw Values.immutable();
  }
}
