/** Opens a store, with its servers, for Chord and for the baseline. */
@NullMarked
package dev.chord.bench.backend;

import org.jspecify.annotations.NullMarked;
