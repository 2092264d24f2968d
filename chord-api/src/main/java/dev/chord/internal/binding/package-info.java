/** Converts the application's objects to values and back. */
package dev.chord.internal.binding;
