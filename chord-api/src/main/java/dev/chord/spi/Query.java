package dev.chord.spi;

import org.jspecify.annotations.Nullable;

/**
 * The arguments of one read in {@link Store#readEach}.
 *
 * @param id the context
 * @param known the head that the caller has seen, or null if none
 */
public record Query(String id, @Nullable Mark known) {}
