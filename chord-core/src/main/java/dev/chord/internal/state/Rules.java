package dev.chord.internal.state;

import dev.chord.internal.value.Limits;

/**
 * What bounds a context and its history.
 *
 * @param limits how large the data may be
 * @param deltas how many deltas are kept
 * @param deltaMillis how long a delta is kept
 * @param historyBytes how much the kept deltas may weigh
 * @param contextMillis how long a context lives without a write, or 0 for no end
 * @param retryKeys how many keys of writes are remembered at least
 * @param retryMillis how long the key of a write is remembered at least
 */
public record Rules(
    Limits limits,
    int deltas,
    long deltaMillis,
    long historyBytes,
    long contextMillis,
    int retryKeys,
    long retryMillis) {}
