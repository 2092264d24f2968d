/** Keeps connected clients in step. It knows no container. */
@NullMarked
package dev.chord.internal.web.live;

import org.jspecify.annotations.NullMarked;
