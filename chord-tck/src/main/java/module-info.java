import org.jspecify.annotations.NullMarked;

/** The tests that every Chord store must pass: extend {@link dev.chord.tck.StoreContract}. */
@NullMarked
module dev.chord.tck {
  requires transitive dev.chord.core;
  requires transitive org.junit.jupiter.api;
  requires org.assertj.core;

  exports dev.chord.tck;

  opens dev.chord.tck to
      org.junit.platform.commons;
}
