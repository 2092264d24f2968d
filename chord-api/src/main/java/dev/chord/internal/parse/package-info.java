/** Reads JSON text. */
package dev.chord.internal.parse;
