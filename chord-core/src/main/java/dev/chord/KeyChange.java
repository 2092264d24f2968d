package dev.chord;

import dev.chord.api.Change;
import org.jspecify.annotations.Nullable;

/**
 * What happened to one key of a watched object.
 *
 * @param key the key
 * @param action whether it was added, modified or removed
 * @param oldValue its whole value before; null if it was added
 * @param value its whole value now; null if it was removed
 */
public record KeyChange(
    String key, Change.Action action, @Nullable Object oldValue, @Nullable Object value) {}
