/** Writes JSON text, and the JSON forms of Chord's own types. */
package dev.chord.internal.print;
