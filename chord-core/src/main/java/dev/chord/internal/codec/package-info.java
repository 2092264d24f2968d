/** The bytes of log entries, as docs/formats.md specifies them. */
package dev.chord.internal.codec;
