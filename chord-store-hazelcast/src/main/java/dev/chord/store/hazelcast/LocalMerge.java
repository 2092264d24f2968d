package dev.chord.store.hazelcast;

import static java.lang.System.Logger.Level.WARNING;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.LifecycleEvent.LifecycleState;
import com.hazelcast.core.LifecycleService;
import com.hazelcast.spi.impl.AbstractDistributedObject;
import java.lang.reflect.Field;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentMap;

/**
 * Sees a member of this JVM through its merge into the other side of a split. All stores on the
 * member share this state, and it outlasts one that closes during the merge.
 *
 * <p>Writes need {@code hazelcast.operation.fail.on.indeterminate.state}: without it Hazelcast
 * resends them unnoticed, and confirms them without their backups. But a merge gives up on all its
 * remaining partitions at the first backup that such a member does not hear of, which is common
 * while partitions move. Hazelcast has no setting for the one without the other, so the property is
 * lifted for as long as the merge runs. The member's own map calls keep it, as each map has a copy.
 */
final class LocalMerge {
  private static final String RUNNING = "dev.chord.merging";

  private final HazelcastInstance instance;
  private final ConcurrentMap<String, Object> shared;

  LocalMerge(HazelcastInstance instance) {
    this.instance = instance;
    shared = instance.getUserContext();
  }

  boolean isRunning() {
    return shared.containsKey(RUNNING);
  }

  /** Must be called from the MERGING event, which Hazelcast waits for. */
  void begin(Object anyMap, Runnable afterwards) {
    if (shared.putIfAbsent(RUNNING, true) != null) {
      return;
    }
    boolean wasStrict = setStrict(anyMap, false);
    CompletableFuture<Void> ended = new CompletableFuture<>();
    LifecycleService lifecycle = instance.getLifecycleService();
    UUID registration =
        lifecycle.addLifecycleListener(
            event -> {
              LifecycleState state = event.getState();
              if (state == LifecycleState.MERGED || state == LifecycleState.MERGE_FAILED) {
                ended.complete(null);
              }
            });
    var unused =
        ended.thenRun(
            () -> {
              if (wasStrict) {
                setStrict(anyMap, true);
              }
              shared.remove(RUNNING);
              lifecycle.removeLifecycleListener(registration);
              afterwards.run();
            });
  }

  /** Changes the property in the running member, and returns what it was. */
  private static boolean setStrict(Object map, boolean strict) {
    try {
      Object operations = ((AbstractDistributedObject<?>) map).getOperationService();
      Field field = operations.getClass().getDeclaredField("failOnIndeterminateOperationState");
      field.setAccessible(true);
      boolean was = field.getBoolean(operations);
      field.setBoolean(operations, strict);
      return was;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      Link.LOG.log(
          WARNING,
          "Could not change hazelcast.operation.fail.on.indeterminate.state for a merge. While it"
              + " is on, Hazelcast may drop contexts that only this member holds.",
          e);
      return false;
    }
  }
}
