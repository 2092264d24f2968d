package dev.chord.store.hazelcast;

import static java.lang.System.Logger.Level.DEBUG;

import com.hazelcast.core.EntryEvent;
import com.hazelcast.map.IMap;
import com.hazelcast.map.MapEvent;
import com.hazelcast.map.listener.EntryAddedListener;
import com.hazelcast.map.listener.EntryRemovedListener;
import com.hazelcast.map.listener.EntryUpdatedListener;
import com.hazelcast.map.listener.MapClearedListener;
import com.hazelcast.query.Predicate;
import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Passes the events of the heads' map, or of some heads, to one listener.
 *
 * <p>A client that reconnects registers its listeners again, but does not say when it has. So after
 * a gap this makes a new registration, which returns once it is in force, and only then reports
 * that hints were missed: whatever the engine's next read does not see, an event will bring.
 */
final class Hints {
  static final Duration RENEWAL_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration REMOVAL_TIMEOUT = Duration.ofSeconds(1);

  private final Link link;
  private final Calls calls;
  private final IMap<Object, Object> heads;
  private final @Nullable Predicate<Object, Object> filter;
  private final HintListener listener;
  private final Runnable afterGap = this::gapEnded;
  private final AtomicReference<@Nullable UUID> registration = new AtomicReference<>();
  private final AtomicInteger gaps = new AtomicInteger();
  private volatile boolean stopped;

  private Hints(
      Link link,
      Calls calls,
      IMap<Object, Object> heads,
      @Nullable Predicate<Object, Object> filter,
      HintListener listener) {
    this.filter = filter;
    this.link = link;
    this.calls = calls;
    this.heads = heads;
    this.listener = listener;
  }

  static Hints start(
      Link link,
      Calls calls,
      IMap<Object, Object> heads,
      @Nullable Predicate<Object, Object> filter,
      HintListener listener,
      Deadline deadline) {
    Hints hints = new Hints(link, calls, heads, filter, listener);
    link.addAfterGap(hints.afterGap);
    try {
      calls.blocking(hints::register, deadline);
    } catch (RuntimeException e) {
      hints.stop();
      throw e;
    }
    return hints;
  }

  void stop() {
    stopped = true;
    link.removeAfterGap(afterGap);
    UUID last = registration.getAndSet(null);
    if (last != null) {
      boolean interrupted = Thread.interrupted();
      try {
        calls.blocking(() -> heads.removeEntryListener(last), Deadline.after(REMOVAL_TIMEOUT));
      } catch (StoreException e) {
        Link.LOG.log(DEBUG, "Hazelcast did not confirm the removal of a listener", e);
      } finally {
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }
  }

  /** It may end after its caller has given up, and then undoes itself. */
  private boolean register() {
    UUID added =
        filter == null
            ? heads.addEntryListener(new Events(), false)
            : heads.addEntryListener(new Events(), filter, false);
    remove(registration.getAndSet(added));
    if (stopped) {
      remove(registration.getAndSet(null));
    }
    return true;
  }

  private void remove(@Nullable UUID old) {
    if (old != null) {
      heads.removeEntryListener(old);
    }
  }

  private void gapEnded() {
    if (gaps.getAndIncrement() == 0) {
      link.workers().launch(this::catchUp);
    }
  }

  private void catchUp() {
    int seen;
    do {
      seen = gaps.get();
      try {
        if (!link.isMember() && !stopped) {
          calls.blocking(this::register, Deadline.after(RENEWAL_TIMEOUT));
        }
      } catch (StoreException e) {
        Link.LOG.log(DEBUG, "Hazelcast did not confirm a listener after a reconnect", e);
      }
      missed();
    } while (gaps.addAndGet(-seen) > 0);
  }

  private void missed() {
    if (!stopped) {
      listener.missed();
    }
  }

  private final class Events
      implements EntryAddedListener<Object, Object>,
          EntryUpdatedListener<Object, Object>,
          EntryRemovedListener<Object, Object>,
          MapClearedListener {

    @Override
    public void entryAdded(EntryEvent<Object, Object> event) {
      changed(event);
    }

    @Override
    public void entryUpdated(EntryEvent<Object, Object> event) {
      changed(event);
    }

    @Override
    public void entryRemoved(EntryEvent<Object, Object> event) {
      changed(event);
    }

    @Override
    public void mapCleared(MapEvent event) {
      missed();
    }

    private void changed(EntryEvent<Object, Object> event) {
      String id = Keys.id(event.getKey());
      if (id != null && !stopped) {
        listener.changed(id);
      }
    }
  }
}
