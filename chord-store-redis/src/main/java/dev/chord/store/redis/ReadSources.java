package dev.chord.store.redis;

import java.util.HashMap;
import java.util.Map;

/**
 * Remembers which server answered each thread's latest reads. After a failover, the new master's
 * replicas confirm the new master's state, which may lack what the old one showed.
 */
final class ReadSources {
  private static final int MOST_KEPT = 256;

  /** Run ids by context id. It holds only JDK types, so it keeps no class loader alive. */
  private final ThreadLocal<Map<String, String>> runIds = ThreadLocal.withInitial(HashMap::new);

  /** Bounds the memory. Called between reads, so that the last batch is always known in full. */
  void forgetIfMany() {
    if (runIds.get().size() > MOST_KEPT) {
      runIds.remove();
    }
  }

  void note(String id, Link link) {
    runIds.get().compute(id, (same, earlier) -> link.info().runId());
  }

  /** Returns whether this thread's last read of the id is known to be from another server. */
  boolean wasElsewhere(String id, Link link) {
    String source = runIds.get().get(id);
    return source != null && !source.equals(link.info().runId());
  }
}
