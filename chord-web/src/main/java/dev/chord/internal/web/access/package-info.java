/** What a user may see and change. */
@NullMarked
package dev.chord.internal.web.access;

import org.jspecify.annotations.NullMarked;
