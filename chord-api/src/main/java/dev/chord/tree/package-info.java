/**
 * Immutable JSON values that share structure, and what is done with them: copying in, parsing,
 * editing and diffing. Internal: only chord-core may use it, and it can change in any release.
 *
 * <p>A <i>value</i> is null, a {@code Boolean}, a {@code String}, a number in the form that {@link
 * dev.chord.tree.Numbers} gives it, an {@link dev.chord.tree.ObjectValue} or a {@link
 * dev.chord.tree.ListValue}. An edit that changes nothing returns the very value it was given.
 */
@NullMarked
package dev.chord.tree;

import org.jspecify.annotations.NullMarked;
