/** What is known of one context, and the rules by which that changes. No I/O. */
package dev.chord.internal.state;
