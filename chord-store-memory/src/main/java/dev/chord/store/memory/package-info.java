/** Keeps contexts on the heap, as the objects that they are. */
@NullMarked
package dev.chord.store.memory;

import org.jspecify.annotations.NullMarked;
