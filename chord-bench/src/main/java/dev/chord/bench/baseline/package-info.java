/** The usual way to do Chord's job on each back end, and each back end's bare primitive. */
@NullMarked
package dev.chord.bench.baseline;

import org.jspecify.annotations.NullMarked;
