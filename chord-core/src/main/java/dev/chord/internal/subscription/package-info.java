/** Delivers changes to listeners. */
package dev.chord.internal.subscription;
