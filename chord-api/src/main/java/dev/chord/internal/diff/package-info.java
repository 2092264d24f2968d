/** Finds the changes between two values. */
package dev.chord.internal.diff;
