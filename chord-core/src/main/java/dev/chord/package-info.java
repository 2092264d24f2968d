/** The entry point, {@link dev.chord.Chord}, and the types that its methods take and return. */
@NullMarked
package dev.chord;

import org.jspecify.annotations.NullMarked;
