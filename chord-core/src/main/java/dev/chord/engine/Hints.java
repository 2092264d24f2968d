package dev.chord.engine;

import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.Store;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Listens to the store, from the moment that something has a use for its hints. */
public final class Hints {
  private final Store store;
  private final Settings settings;
  private final Effects effects;
  private final @Nullable StateCache cache;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable AutoCloseable registration;
  private volatile Runnable onMissed = () -> {};

  Hints(Store store, Settings settings, Effects effects, @Nullable StateCache cache) {
    this.store = store;
    this.settings = settings;
    this.effects = effects;
    this.cache = cache;
    registration = store.capabilities().contains(Capability.HINTS) ? null : () -> {};
  }

  /** Sets what runs when hints may have been lost. It must not block or throw. */
  public void onMissed(Runnable action) {
    onMissed = action;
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

  void close() {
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
      effects.hinted(id);
    }

    @Override
    public void missed() {
      if (cache != null) {
        cache.doubtAll();
      }
      onMissed.run();
    }
  }
}
