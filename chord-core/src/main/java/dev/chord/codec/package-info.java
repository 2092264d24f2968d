/** The bytes inside a log's entries: format 1, as docs/formats.md specifies it. Internal. */
@NullMarked
package dev.chord.codec;

import org.jspecify.annotations.NullMarked;
