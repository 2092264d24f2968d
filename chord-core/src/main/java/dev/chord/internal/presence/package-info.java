/** Members whose values live in a context while their holders do. */
package dev.chord.internal.presence;
