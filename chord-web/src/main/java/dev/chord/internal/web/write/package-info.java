/** Turns a client's write into an edit. It knows no container. */
@NullMarked
package dev.chord.internal.web.write;

import org.jspecify.annotations.NullMarked;
