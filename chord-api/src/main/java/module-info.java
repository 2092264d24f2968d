import org.jspecify.annotations.NullMarked;

/** Chord's values, deltas, formatters, client-side replica and store SPI. */
@NullMarked
module dev.chord.api {
  requires transitive org.jspecify;
  requires com.fasterxml.jackson.databind;
  requires com.fasterxml.jackson.datatype.jdk8;
  requires com.fasterxml.jackson.datatype.jsr310;

  exports dev.chord.api;
  exports dev.chord.spi;
  exports dev.chord.spi.bytemap;
  exports dev.chord.tree to
      dev.chord.core;
}
