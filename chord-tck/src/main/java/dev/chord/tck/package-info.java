/** The test kit for stores. All of it is reached through {@link dev.chord.tck.StoreContract}. */
@NullMarked
package dev.chord.tck;

import org.jspecify.annotations.NullMarked;
