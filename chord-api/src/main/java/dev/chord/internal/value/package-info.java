/**
 * Immutable JSON values that share structure. A <i>value</i> is null, a {@code Boolean}, a {@code
 * String}, a number in the form that {@code Numbers} gives it, an {@code ObjectValue} or a {@code
 * ListValue}. An edit that changes nothing returns the very value it was given.
 */
package dev.chord.internal.value;
