/** The write path. Start at {@code Writes}. */
package dev.chord.internal.commit;
