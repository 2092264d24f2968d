package dev.chord.spring;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.util.unit.DataSize;

/** Hands a builder the properties that were given. Boot's PropertyMapper differs by version. */
final class Options {
  private Options() {}

  static <T> void set(@Nullable T value, Consumer<T> option) {
    if (value != null) {
      option.accept(value);
    }
  }

  static void setSize(@Nullable DataSize size, Consumer<Long> option) {
    set(size, given -> option.accept(given.toBytes()));
  }

  /** A size that fits no int is cut to the nearest, which the builder then refuses by name. */
  static void setSmallSize(@Nullable DataSize size, Consumer<Integer> option) {
    setSize(
        size,
        bytes ->
            option.accept((int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, bytes))));
  }
}
