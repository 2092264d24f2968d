import org.jspecify.annotations.NullMarked;

/** Chord's values, deltas, formatters, client-side replica and store SPI. */
@NullMarked
module dev.chord.api {
  requires transitive org.jspecify;
  requires com.fasterxml.jackson.databind;
  requires com.fasterxml.jackson.datatype.jdk8;
  requires com.fasterxml.jackson.datatype.jsr310;
  requires static tools.jackson.databind;

  exports dev.chord.api;
  exports dev.chord.spi;
  exports dev.chord.spi.bytemap;
  exports dev.chord.internal.binding to
      dev.chord.core,
      dev.chord.web;
  exports dev.chord.internal.diff to
      dev.chord.core,
      dev.chord.web;
  exports dev.chord.internal.parse to
      dev.chord.core;
  exports dev.chord.internal.patch to
      dev.chord.core,
      dev.chord.web;
  exports dev.chord.internal.print to
      dev.chord.core,
      dev.chord.web;
  exports dev.chord.internal.value to
      dev.chord.core,
      dev.chord.web;

  // A mapper finds the wire forms by @JsonValue, on methods that are not public.
  opens dev.chord.api;
}
