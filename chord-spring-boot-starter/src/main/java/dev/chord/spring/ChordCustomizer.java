package dev.chord.spring;

import dev.chord.ChordBuilder;

/**
 * A bean that sets what no {@code chord.*} property can, such as an exporter or a clock. These
 * beans run in their {@code @Order}, after the properties and the mapper have been set.
 */
@FunctionalInterface
public interface ChordCustomizer {
  /** Changes the builder of the {@code Chord} bean. To give a store, declare it as a bean. */
  void customize(ChordBuilder builder);
}
