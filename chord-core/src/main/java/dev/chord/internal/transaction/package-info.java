/** Writes to several contexts as one step. */
package dev.chord.internal.transaction;
