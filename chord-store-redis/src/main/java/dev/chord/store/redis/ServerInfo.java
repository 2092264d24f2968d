package dev.chord.store.redis;

import dev.chord.spi.Deadline;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a server says of itself in {@code HELLO} and {@code INFO}. Either may be forbidden to the
 * user, or unknown to a proxy, and its fields are then missing.
 */
record ServerInfo(Map<String, String> fields) {

  /** Reads requests that have ended. */
  static ServerInfo of(Request hello, Request info) {
    Deadline now = Deadline.after(Duration.ZERO);
    Map<String, String> fields = new HashMap<>();
    if (hello.await(now) instanceof Reply.Answered pairs) {
      for (int i = 0; i + 1 < pairs.values().size(); i += 2) {
        fields.putIfAbsent(pairs.text(i), pairs.text(i + 1));
      }
    }
    if (info.await(now) instanceof Reply.Answered text) {
      text.text(0)
          .lines()
          .filter(line -> line.startsWith("run_id:") || line.startsWith("maxmemory_policy:"))
          .map(line -> line.split(":", 2))
          .forEach(pair -> fields.put(pair[0], pair[1]));
    }
    return new ServerInfo(fields);
  }

  /** Returns what differs between servers, and after a restart; or null if it is not told. */
  @Nullable String runId() {
    return fields.get("run_id");
  }

  String evictionPolicy() {
    return fields.getOrDefault("maxmemory_policy", "");
  }

  boolean isReplica() {
    return "replica".equals(fields.get("role"));
  }

  boolean isSentinel() {
    return "sentinel".equals(fields.get("mode"));
  }

  boolean isClusterNode() {
    return "cluster".equals(fields.get("mode"));
  }
}
