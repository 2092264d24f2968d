/** Micrometer meters and observations for Chord. */
@NullMarked
package dev.chord.micrometer;

import org.jspecify.annotations.NullMarked;
