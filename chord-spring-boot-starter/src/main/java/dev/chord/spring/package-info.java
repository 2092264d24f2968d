/** Auto-configuration for Spring Boot: see {@link dev.chord.spring.ChordAutoConfiguration}. */
@NullMarked
package dev.chord.spring;

import org.jspecify.annotations.NullMarked;
