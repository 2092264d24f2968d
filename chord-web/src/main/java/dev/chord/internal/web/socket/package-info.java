/** The socket's protocol. It knows no container. */
@NullMarked
package dev.chord.internal.web.socket;

import org.jspecify.annotations.NullMarked;
