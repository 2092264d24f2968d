package dev.chord.state;

import dev.chord.api.Change;
import dev.chord.api.Context;
import dev.chord.tree.Values;
import java.util.List;

/**
 * One version, as the changes that made it.
 *
 * @param context the version
 * @param changes from the version before
 * @param weight what keeping them counts against the history's budget
 */
public record Step(Context context, List<Change> changes, long weight) {

  static long weigh(List<Change> changes) {
    long weight = 64;
    for (int i = 0; i < changes.size(); i++) {
      Change change = changes.get(i);
      weight += 48 + Values.size(change.oldValue()) + Values.size(change.value());
      for (String segment : change.pointer().segments()) {
        weight += 2 + segment.length();
      }
    }
    return weight;
  }
}
