/** The entry point, {@link dev.chord.Chord}, and the groups of operations that it hands out. */
@NullMarked
package dev.chord;

import org.jspecify.annotations.NullMarked;
