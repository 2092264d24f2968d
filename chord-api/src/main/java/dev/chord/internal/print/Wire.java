package dev.chord.internal.print;

import dev.chord.api.Change;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Delta;
import dev.chord.api.Pointer;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import java.util.Locale;

/** The JSON forms of Chord's own types. */
public final class Wire {
  private Wire() {}

  /** Returns the plain JSON of one of Chord's types, and any other object as it is. */
  public static Object plain(Object value) {
    if (value instanceof Sync.Full full) {
      return context(new Fields().and("type", "full"), full.context());
    } else if (value instanceof Sync.Changed changed) {
      return delta(new Fields().and("type", "changed"), changed.delta());
    } else if (value instanceof Sync.Unchanged unchanged) {
      return revision(new Fields().and("type", "unchanged"), unchanged.revision());
    } else if (value instanceof Sync.Missing) {
      return new Fields().and("type", "missing");
    } else if (value instanceof Context context) {
      return context(new Fields(), context);
    } else if (value instanceof Delta delta) {
      return delta(new Fields(), delta);
    } else if (value instanceof Commit commit) {
      return new Fields()
          .and("context", plain(commit.context()))
          .and("delta", plain(commit.delta()));
    } else if (value instanceof Change change) {
      return change(new Fields().and("key", change.pointer().segments()), change);
    }
    return value instanceof Revision || value instanceof Pointer ? value.toString() : value;
  }

  private static Fields context(Fields fields, Context context) {
    return revision(fields.and("context_id", context.id()), context.revision())
        .and("inserted_at", context.insertedAt().getEpochSecond())
        .and("context", context.data());
  }

  private static Fields delta(Fields fields, Delta delta) {
    return revision(fields.and("context_id", delta.contextId()), delta.revision())
        .and("inserted_at", delta.insertedAt().getEpochSecond())
        .and("base", delta.base().map(Revision::toString).orElse(null))
        .and("patch", new Operations(delta.changes()));
  }

  /** Adds a revision's fields. */
  public static Fields revision(Fields fields, Revision revision) {
    return fields.and("version", revision.version()).and("revision", revision.toString());
  }

  /** Adds a change's action and values. */
  static Fields change(Fields fields, Change change) {
    fields.and("action", change.action().name().toLowerCase(Locale.ROOT));
    if (change.action() != Change.Action.ADDED) {
      fields.and("old_value", change.oldValue());
    }
    return change.action() == Change.Action.REMOVED ? fields : fields.and("value", change.value());
  }
}
