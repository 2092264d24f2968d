/** Loopback servers and child JVMs for Chord's own tests and benchmarks. */
@NullMarked
package dev.chord.testbed;

import org.jspecify.annotations.NullMarked;
