package dev.chord.internal.web.access;

import dev.chord.Edit;
import dev.chord.api.Change;
import dev.chord.api.ChordException;
import dev.chord.api.Context;
import dev.chord.api.Pointer;
import dev.chord.internal.diff.Diff;
import dev.chord.internal.edit.PlannedEdit;
import dev.chord.internal.patch.Paths;
import dev.chord.internal.subscription.Lens;
import dev.chord.internal.value.ObjectValue;
import dev.chord.internal.value.Values;
import dev.chord.internal.web.problem.Problem;
import dev.chord.internal.web.problem.ProblemType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes a user's write through a view.
 *
 * <p>The edit runs on the view alone, so no {@code copy}, {@code move}, {@code test} or error can
 * depend on what is hidden. What it changed there is then carried over to the data, where the data
 * is the same as the view. Every refusal is the same.
 */
public final class ViewedWrite {
  private ViewedWrite() {}

  /** Returns the whole data after the edit. */
  public static ObjectValue apply(Lens view, Edit edit, ObjectValue data, boolean exists) {
    ObjectValue seen = exists ? shown(view, data, ObjectValue.EMPTY) : ObjectValue.EMPTY;
    ObjectValue wanted;
    try {
      wanted = PlannedEdit.of(edit).applyTo(seen);
    } catch (ChordException e) {
      throw Problem.of(e);
    }
    for (Change change : Diff.of(seen, wanted)) {
      data = carryOver(change, seen, data);
      seen = Paths.apply(seen, change);
    }
    // This refuses a write into a hidden place, and one that would uncover something.
    if (!shown(view, data, wanted).equals(wanted)) {
      throw refusal();
    }
    return data;
  }

  private static ObjectValue shown(Lens view, ObjectValue data, ObjectValue like) {
    return ObjectValue.of(view.view(Context.of("", 1, data), like));
  }

  private static ObjectValue carryOver(Change change, ObjectValue seen, ObjectValue data) {
    List<String> path = change.pointer().segments();
    Object seenParent = seen;
    Object parent = data;
    for (String segment : path.subList(0, path.size() - 1)) {
      requireAlike(seenParent, parent);
      seenParent = Paths.child(seenParent, segment);
      parent = Paths.child(parent, segment);
    }
    String last = path.get(path.size() - 1);
    Object old = Paths.child(seenParent, last);
    if (old == Values.ABSENT && seenParent instanceof List && parent instanceof List) {
      // An append needs no index, so it works however many elements are hidden.
      Pointer end = Pointer.of(path.subList(0, path.size() - 1)).child("-");
      return Paths.add(data, end, change.value());
    }
    requireAlike(seenParent, parent);
    boolean inserts = change.action() == Change.Action.ADDED && parent instanceof List;
    if (!inserts && !Values.equal(old, Paths.child(parent, last))) {
      throw refusal();
    }
    return Paths.apply(data, change);
  }

  /** In a list with hidden elements, an index of the view means another element of the data. */
  private static void requireAlike(@Nullable Object seen, @Nullable Object whole) {
    boolean alike =
        seen instanceof List<?> shown
            ? whole instanceof List<?> all && all.size() == shown.size()
            : whole instanceof ObjectValue;
    if (!alike) {
      throw refusal();
    }
  }

  private static Problem refusal() {
    return new Problem(ProblemType.FORBIDDEN, "The write reaches beyond what you can see");
  }
}
