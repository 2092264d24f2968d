package dev.chord.spi;

/**
 * Identifies one entry of a log. Marks are equal only if both parts are.
 *
 * @param sequence 1 for the entry that creates a log, then one more with each commit, whether it
 *     appends or replaces; unrelated to the context's version
 * @param tag random, so that a log that was recreated or rolled back has other marks
 */
public record Mark(long sequence, long tag) {}
