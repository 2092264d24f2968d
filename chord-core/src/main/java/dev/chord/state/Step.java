package dev.chord.state;

import dev.chord.api.Change;
import dev.chord.api.Context;
import java.util.List;

/**
 * One version, as the changes that made it.
 *
 * @param context the version
 * @param changes from the version before
 * @param weight what keeping them counts against the history's budget
 */
public record Step(Context context, List<Change> changes, long weight) {}
