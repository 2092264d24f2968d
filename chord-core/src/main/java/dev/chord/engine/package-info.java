/**
 * Reads and commits. A write goes from {@link dev.chord.engine.Engine} to {@link
 * dev.chord.engine.Committer}, which runs it on a draft, has a {@code Proposal} made of that, and
 * gives it to the {@code Courier}. Internal.
 */
@NullMarked
package dev.chord.engine;

import org.jspecify.annotations.NullMarked;
