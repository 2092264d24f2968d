/** The JMH benchmarks. Each checks the state that it leaves. */
@NullMarked
package dev.chord.bench;

import org.jspecify.annotations.NullMarked;
