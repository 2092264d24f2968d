package dev.chord;

/**
 * What {@link Chord#load} did.
 *
 * @param loaded how many contexts it wrote
 * @param skipped how many it left out, because their id was in use, even by a damaged context
 */
public record LoadResult(long loaded, long skipped) {}
