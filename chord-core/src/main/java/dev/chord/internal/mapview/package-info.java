/** A context as a {@code ConcurrentMap}. */
package dev.chord.internal.mapview;
