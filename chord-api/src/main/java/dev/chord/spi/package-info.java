/**
 * What a store implements. Start at {@link dev.chord.spi.Store}; a back end that is a map of bytes
 * with compare-and-set can use the adapter in {@code dev.chord.spi.bytemap} instead.
 */
@NullMarked
package dev.chord.spi;

import org.jspecify.annotations.NullMarked;
