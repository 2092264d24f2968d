/** What is measured: the room, the actions, and the calls that both ways answer. */
@NullMarked
package dev.chord.bench.workload;

import org.jspecify.annotations.NullMarked;
