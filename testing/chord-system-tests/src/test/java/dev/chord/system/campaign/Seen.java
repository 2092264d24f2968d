package dev.chord.system.campaign;

import dev.chord.api.Context;
import dev.chord.api.Revision;
import java.util.List;
import java.util.Map;

/**
 * A context as some caller saw it. Each write puts a token of its own at the end of {@code log}, so
 * the data tells which writes made it, and in which order.
 */
record Seen(Revision revision, List<Integer> log) {
  static Seen of(Context context) {
    return of(context.revision(), context.data());
  }

  static Seen of(Revision revision, Map<String, Object> data) {
    if (!(data.get("log") instanceof List<?> items) || items.isEmpty()) {
      throw new Violation("Nobody wrote " + data);
    }
    List<Integer> log = items.stream().map(Integer.class::cast).toList();
    if (!data.equals(Map.of("log", log, "last", last(log.get(log.size() - 1))))) {
      throw new Violation("Nobody wrote " + data);
    }
    return new Seen(revision, log);
  }

  /** Returns what a write leaves beside its token. Some are large, to bring on snapshots. */
  static Map<String, Object> last(int token) {
    return Map.of("token", token, "text", "x".repeat(token % 11 == 0 ? 1500 : token % 40));
  }

  @Override
  public String toString() {
    return revision + " " + log;
  }
}
