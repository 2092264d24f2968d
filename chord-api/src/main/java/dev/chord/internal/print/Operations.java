package dev.chord.internal.print;

import dev.chord.api.Change;
import java.util.AbstractList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Changes, seen as a JSON Patch. The {@link Printer} writes them without making the maps. */
final class Operations extends AbstractList<Map<String, @Nullable Object>> {
  final List<Change> changes;

  Operations(List<Change> changes) {
    this.changes = changes;
  }

  @Override
  public int size() {
    return changes.size();
  }

  @Override
  public Map<String, @Nullable Object> get(int index) {
    Change change = changes.get(index);
    String op =
        switch (change.action()) {
          case ADDED -> "add";
          case MODIFIED -> "replace";
          case REMOVED -> "remove";
        };
    Fields fields = new Fields().and("op", op).and("path", change.pointer().toString());
    return change.action() == Change.Action.REMOVED ? fields : fields.and("value", change.value());
  }
}
