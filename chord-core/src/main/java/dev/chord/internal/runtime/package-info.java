/** An instance's settings, checks, threads, counts and observers. */
package dev.chord.internal.runtime;
