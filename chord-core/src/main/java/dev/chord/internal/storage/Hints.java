package dev.chord.internal.storage;

import dev.chord.internal.runtime.Logs;
import dev.chord.internal.runtime.Settings;
import dev.chord.spi.Capability;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import dev.chord.spi.Mark;
import dev.chord.spi.Store;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells the cache and the subscriptions that a context may have changed, here or, once started, in
 * any instance.
 */
public final class Hints {
  /** The subscriptions. */
  public interface Followers extends HintListener {
    /** This instance is about to send a commit, whose hint will tell it nothing new. */
    void sending(String id);

    /** This instance has brought the log to a head, or has removed it. */
    void committed(String id, @Nullable Mark head);
  }

  private static final HintSelection NONE = HintSelection.ofAll(() -> {});

  private final Store store;
  private final Settings settings;
  private final StateKeeping keeping;
  private final boolean offered;
  private final ReentrantLock starting = new ReentrantLock();

  /** The ids that subscriptions follow. Its monitor orders the calls to the selection. */
  private final Set<String> selected = new HashSet<>();

  private volatile @Nullable HintSelection selection;
  private volatile @Nullable Followers subscriptions;

  public Hints(Store store, Settings settings, StateKeeping keeping) {
    this.store = store;
    this.settings = settings;
    this.keeping = keeping;
    offered = store.capabilities().contains(Capability.HINTS);
    selection = offered ? null : NONE;
  }

  public void forwardTo(Followers listener) {
    subscriptions = listener;
  }

  public void sending(String id) {
    Followers followers = subscriptions;
    if (followers != null && keeping.waits()) {
      followers.sending(id);
    }
  }

  public void committed(String id, @Nullable Mark head) {
    Followers followers = subscriptions;
    if (followers != null) {
      followers.committed(id, head);
    }
  }

  private void changed(String id) {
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

  /**
   * Asks for the hints of a context, or gives them up.
   *
   * @param wanted says which; it is asked under a lock, so the last of racing calls is right
   */
  public void select(String id, BooleanSupplier wanted) {
    synchronized (selected) {
      HintSelection current = Objects.requireNonNullElse(selection, NONE);
      if (!wanted.getAsBoolean()) {
        if (selected.remove(id)) {
          current.remove(id);
        }
      } else if (selected.add(id)) {
        current.add(id);
      }
    }
  }

  public boolean haveStarted() {
    return selection != null;
  }

  /** Returns whether other instances' commits are expected to be hinted. */
  public boolean flow() {
    return offered && haveStarted();
  }

  /** Starts listening, unless that has been done. If it throws, a later call tries again. */
  public void start() {
    if (haveStarted() || !starting.tryLock()) {
      return;
    }
    try {
      if (!haveStarted()) {
        HintListener listener = new Listener();
        HintSelection started = listen(listener, Deadline.after(settings.timeout()));
        synchronized (selected) {
          selection = started;
          selected.forEach(started::add);
        }
        listener.missed();
      }
    } catch (RuntimeException e) {
      throw States.failure(e);
    } finally {
      starting.unlock();
    }
  }

  /** A near read may be of any context, and must not wait for its hints to be asked for. */
  private HintSelection listen(HintListener listener, Deadline deadline) {
    return settings.nearReads() != null
        ? HintSelection.ofAll(store.listen(listener, deadline))
        : store.listenToSome(listener, deadline);
  }

  public void close() {
    starting.lock();
    try {
      HintSelection current = selection;
      selection = NONE;
      if (current != null) {
        current.close();
      }
    } catch (RuntimeException e) {
      Logs.debug("The store's hints did not stop", e);
    } finally {
      starting.unlock();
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
