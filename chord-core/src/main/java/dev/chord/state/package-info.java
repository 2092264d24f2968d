/** What the engine knows of one context, and the rules by which that changes. No I/O. Internal. */
@NullMarked
package dev.chord.state;

import org.jspecify.annotations.NullMarked;
