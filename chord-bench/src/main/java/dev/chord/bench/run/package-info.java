/** The command behind bin/bench, and the JVMs in which it measures. */
@NullMarked
package dev.chord.bench.run;

import org.jspecify.annotations.NullMarked;
