/** Finds the store, reads states from it, and makes entries for it. */
package dev.chord.internal.storage;
