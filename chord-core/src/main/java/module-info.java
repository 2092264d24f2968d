import org.jspecify.annotations.NullMarked;

/** Chord's entry point, {@link dev.chord.Chord}, and its engine. */
@NullMarked
module dev.chord.core {
  requires transitive dev.chord.api;
  requires com.github.benmanes.caffeine;

  exports dev.chord;

  uses dev.chord.spi.StoreProvider;
}
