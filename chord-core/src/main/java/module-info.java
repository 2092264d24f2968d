import org.jspecify.annotations.NullMarked;

/** Chord's entry point, {@link dev.chord.Chord}, and its engine. */
@NullMarked
module dev.chord.core {
  requires transitive dev.chord.api;
  requires com.github.benmanes.caffeine;

  exports dev.chord;
  exports dev.chord.internal.edit to
      dev.chord.web;
  exports dev.chord.internal.runtime to
      dev.chord.spring,
      dev.chord.web;
  exports dev.chord.internal.storage to
      dev.chord.spring;
  exports dev.chord.internal.subscription to
      dev.chord.web;
  exports dev.chord.internal.web.problem to
      dev.chord.spring,
      dev.chord.web;

  uses dev.chord.spi.StoreProvider;
}
