import org.jspecify.annotations.NullMarked;

/** Micrometer meters and observations for Chord. */
@NullMarked
module dev.chord.micrometer {
  requires transitive dev.chord.core;
  requires transitive micrometer.core;
  requires transitive micrometer.observation;
  requires micrometer.commons;

  exports dev.chord.micrometer;
}
