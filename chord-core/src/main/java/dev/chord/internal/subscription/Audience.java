package dev.chord.internal.subscription;

import dev.chord.internal.state.State;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The subscribers of one context. Waking them is one batch of tasks, and only one waits. */
final class Audience {
  private final Workers listeners;
  private final Set<Subscriber> subscribers = new LinkedHashSet<>(2);
  private final Map<String, Frames> framesByView = new HashMap<>(2);

  /** The subscribers, then {@link #allBegun}. Kept until one comes or goes. */
  private Runnable @Nullable [] batch;

  private boolean waking;
  private boolean again;

  Audience(Workers listeners) {
    this.listeners = listeners;
  }

  /** Adds a subscriber, and returns what it shares with those of the same view. */
  synchronized Frames add(Subscriber subscriber, String view) {
    subscribers.add(subscriber);
    batch = null;
    Frames frames = framesByView.computeIfAbsent(view, unused -> new Frames());
    frames.users++;
    return frames;
  }

  /** Removes a subscriber if it is there, and returns whether any is left. */
  synchronized boolean remove(Subscriber subscriber, String view) {
    if (subscribers.remove(subscriber)) {
      batch = null;
      framesByView.computeIfPresent(view, (name, frames) -> --frames.users == 0 ? null : frames);
    }
    return !subscribers.isEmpty();
  }

  synchronized List<Subscriber> all() {
    return List.copyOf(subscribers);
  }

  synchronized void trimFrames(@Nullable State state) {
    framesByView.values().forEach(frames -> frames.trim(state));
  }

  /** Has each subscriber look at the feed. */
  void wake() {
    Runnable[] tasks;
    synchronized (this) {
      again = waking;
      if (waking) {
        return;
      }
      waking = true;
      if (batch == null) {
        batch = subscribers.toArray(new Runnable[subscribers.size() + 1]);
        batch[subscribers.size()] = this::allBegun;
      }
      tasks = batch;
    }
    listeners.executeAll(tasks);
  }

  private void allBegun() {
    boolean wanted;
    synchronized (this) {
      waking = false;
      wanted = again;
    }
    if (wanted) {
      wake();
    }
  }
}
