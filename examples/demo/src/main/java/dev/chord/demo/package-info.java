/** The program behind {@code bin/demo}. */
@NullMarked
package dev.chord.demo;

import org.jspecify.annotations.NullMarked;
