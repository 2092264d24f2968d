package dev.chord.internal.storage;

import dev.chord.internal.runtime.Logs;
import dev.chord.internal.state.State;
import java.lang.ref.SoftReference;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the state that was last found too large for the cache, so that work on one large context
 * does not fetch it whole each time. The garbage collector takes it if the heap runs short.
 */
final class Oversized {
  private record Kept(String id, SoftReference<State> state) {}

  private final long cacheBytes;
  private final AtomicBoolean warned = new AtomicBoolean();
  private volatile @Nullable Kept kept;

  Oversized(long cacheBytes) {
    this.cacheBytes = cacheBytes;
  }

  @Nullable State get(String id) {
    Kept last = kept;
    return last != null && last.id().equals(id) ? last.state().get() : null;
  }

  /** Notes a context's newest state. With no cache at all, nothing is to be kept. */
  void note(String id, @Nullable State state, long weight) {
    if (state == null || weight <= cacheBytes || cacheBytes == 0) {
      forget(id);
      return;
    }
    kept = new Kept(id, new SoftReference<>(state));
    if (!warned.getAndSet(true)) {
      Logs.warn(
          ("A context needs about %d bytes of cache, and cacheBytes is %d. Only the last such"
                  + " context is kept; any other is fetched whole for each call. Raise cacheBytes.")
              .formatted(weight, cacheBytes));
    }
  }

  void forget(String id) {
    Kept last = kept;
    if (last != null && last.id().equals(id)) {
      kept = null;
    }
  }

  void forgetAll() {
    kept = null;
  }
}
