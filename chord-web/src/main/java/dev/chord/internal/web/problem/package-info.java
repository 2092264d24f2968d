/** What a client is told of a failure. */
@NullMarked
package dev.chord.internal.web.problem;

import org.jspecify.annotations.NullMarked;
