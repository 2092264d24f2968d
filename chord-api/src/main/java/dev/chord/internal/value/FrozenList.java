package dev.chord.internal.value;

import java.util.AbstractList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.ListIterator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Refuses every change to a list, also one that would change nothing. */
abstract class FrozenList extends AbstractList<@Nullable Object> {

  @Override
  public final List<@Nullable Object> subList(int from, int to) {
    return view().subList(from, to);
  }

  @Override
  public final ListIterator<@Nullable Object> listIterator(int index) {
    return view().listIterator(index);
  }

  private List<@Nullable Object> view() {
    return Collections.unmodifiableList(
        new AbstractList<@Nullable Object>() {
          @Override
          public @Nullable Object get(int index) {
            return FrozenList.this.get(index);
          }

          @Override
          public int size() {
            return FrozenList.this.size();
          }
        });
  }

  @Override
  public final void add(int index, @Nullable Object value) {
    throw Values.immutable();
  }

  @Override
  public final boolean addAll(Collection<?> values) {
    throw Values.immutable();
  }

  @Override
  public final boolean addAll(int index, Collection<?> values) {
    throw Values.immutable();
  }

  @Override
  public final Object set(int index, @Nullable Object value) {
    throw Values.immutable();
  }

  @Override
  public final Object remove(int index) {
    throw Values.immutable();
  }

  @Override
  public final boolean remove(@Nullable Object value) {
    throw Values.immutable();
  }

  @Override
  public final boolean removeAll(Collection<?> values) {
    throw Values.immutable();
  }

  @Override
  public final boolean retainAll(Collection<?> values) {
    throw Values.immutable();
  }

  @Override
  public final boolean removeIf(Predicate<? super @Nullable Object> test) {
    throw Values.immutable();
  }

  @Override
  public final void replaceAll(UnaryOperator<@Nullable Object> function) {
    throw Values.immutable();
  }

  @Override
  public final void sort(@Nullable Comparator<? super @Nullable Object> order) {
    throw Values.immutable();
  }

  @Override
  public final void clear() {
    throw Values.immutable();
  }
}
