/**
 * Makes a {@link dev.chord.spi.Store} of any map of bytes that has compare-and-set: implement
 * {@link dev.chord.spi.bytemap.ByteMap} and pass it to {@link dev.chord.spi.bytemap.ByteMapStore}.
 */
@NullMarked
package dev.chord.spi.bytemap;

import org.jspecify.annotations.NullMarked;
