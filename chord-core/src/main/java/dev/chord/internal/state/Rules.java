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
 */
public record Rules(
    Limits limits, int deltas, long deltaMillis, long historyBytes, long contextMillis) {}
