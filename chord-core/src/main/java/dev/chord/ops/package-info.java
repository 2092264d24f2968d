/** Removal, expiry, cleanup, bulk work, export and restore, dump and load. Internal. */
@NullMarked
package dev.chord.ops;

import org.jspecify.annotations.NullMarked;
