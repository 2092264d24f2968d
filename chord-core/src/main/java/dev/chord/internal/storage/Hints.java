package dev.chord.internal.storage;

import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Store;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Tells the cache and the subscriptions that a context may have changed, here or, once started, in
 * any instance.
 */
public final class Hints {
  private final Store store;
  private final Settings settings;
  private final StateKeeping keeping;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable AutoCloseable registration;
  private volatile @Nullable HintListener subscriptions;

  public Hints(Store store, Settings settings, StateKeeping keeping) {
    this.store = store;
    this.settings = settings;
    this.keeping = keeping;
    registration = store.capabilities().contains(Capability.HINTS) ? null : () -> {};
  }

  public void forwardTo(HintListener listener) {
    subscriptions = listener;
  }

  public void changed(String id) {
    HintListener listener = subscriptions;
    if (listener != null) {
      listener.changed(id);
    }
  }

  /** Notes that the context may have changed, and that its cached state may be no help at all. */
  public void unsure(String id) {
    keeping.forget(id);
    changed(id);
  }

  /** Starts listening, unless that has been done. If it throws, a later call tries again. */
  public void start() {
    if (registration != null || !lock.tryLock()) {
      return;
    }
    try {
      if (registration == null) {
        HintListener listener = new Listener();
        registration = store.listen(listener, Deadline.after(settings.timeout()));
        listener.missed();
      }
    } catch (RuntimeException e) {
      throw States.failure(e);
    } finally {
      lock.unlock();
    }
  }

  public void close() {
    lock.lock();
    try {
      AutoCloseable current = registration;
      registration = () -> {};
      if (current != null) {
        current.close();
      }
    } catch (Exception e) {
      Logs.debug("The store's hints did not stop", e);
    } finally {
      lock.unlock();
    }
  }

  private final class Listener implements HintListener {
    @Override
    public void changed(String id) {
      keeping.doubt(id, null);
      Hints.this.changed(id);
    }

    @Override
    public void missed() {
      keeping.doubtAll();
      HintListener listener = subscriptions;
      if (listener != null) {
        listener.missed();
      }
    }
  }
}
