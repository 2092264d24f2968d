package dev.chord.store.hazelcast;

import static java.lang.System.Logger.Level.DEBUG;

import dev.chord.api.StoreException;
import dev.chord.spi.Deadline;
import dev.chord.spi.HintListener;
import dev.chord.spi.HintSelection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Passes on the events of selected heads, which the members filter.
 *
 * <p>A member tests each write against each registration, so a registration names many ids. One
 * cannot be changed, so new ids get a new one at once, and each second the small ones are merged.
 * Those that a merge has replaced stay for another second, for the events that are on their way.
 */
final class SelectedHints implements HintSelection {
  private static final int MOST_IDS = 2048;
  private static final long PAUSE_MILLIS = 20;
  private static final Duration TIDY_INTERVAL = Duration.ofSeconds(1);

  /** A registration, with how many ids it names and which of them are still selected. */
  private static final class Group {
    final Hints hints;
    final int size;
    final Set<String> live = new HashSet<>();

    Group(Hints hints, int size) {
      this.hints = hints;
      this.size = size;
    }
  }

  private final Workers workers;
  private final Function<Collection<String>, Hints> register;
  private final HintListener listener;
  private final Consumer<SelectedHints> onClose;
  private final Set<String> unregistered = new HashSet<>();
  private final Map<String, Group> groupOf = new HashMap<>();
  private final Set<Group> groups = new HashSet<>();
  private final List<Group> replaced = new ArrayList<>();
  private boolean working;
  private boolean closed;

  /**
   * Creates an empty selection.
   *
   * @param register returns once the events of these ids flow to the listener, or throws
   */
  SelectedHints(
      Workers workers,
      Function<Collection<String>, Hints> register,
      HintListener listener,
      Consumer<SelectedHints> onClose) {
    this.workers = workers;
    this.register = register;
    this.listener = listener;
    this.onClose = onClose;
  }

  @Override
  public synchronized void add(String id) {
    unregistered.add(id);
    keepWorking();
  }

  @Override
  public synchronized void remove(String id) {
    unregistered.remove(id);
    Group group = groupOf.remove(id);
    if (group != null) {
      group.live.remove(id);
      keepWorking();
    }
  }

  private void keepWorking() {
    if (!working && !closed) {
      working = workers.launch(this::work);
    }
  }

  private void work() {
    Deadline nextTidy = Deadline.after(TIDY_INTERVAL);
    try {
      do {
        long pause = PAUSE_MILLIS;
        try {
          registerAll(copyOfUnregistered());
          if (nextTidy.hasPassed()) {
            tidy();
            nextTidy = Deadline.after(TIDY_INTERVAL);
          }
        } catch (StoreException e) {
          Link.LOG.log(DEBUG, "Hazelcast did not confirm a listener", e);
          pause = TIDY_INTERVAL.toMillis();
        }
        Thread.sleep(pause);
      } while (goesOn());
    } catch (InterruptedException closing) {
      // Only the store's close interrupts this thread.
    }
  }

  private synchronized List<String> copyOfUnregistered() {
    return List.copyOf(unregistered);
  }

  private synchronized boolean goesOn() {
    working = !closed && !(unregistered.isEmpty() && replaced.isEmpty() && untidy().isEmpty());
    return working;
  }

  private void registerAll(List<String> ids) {
    for (int i = 0; i < ids.size(); i += MOST_IDS) {
      List<String> some = ids.subList(i, Math.min(i + MOST_IDS, ids.size()));
      Group group = new Group(register.apply(some), some.size());
      List<String> fresh = new ArrayList<>();
      if (!adopt(group, some, fresh)) {
        group.hints.stop();
        return;
      }
      fresh.forEach(listener::changed);
    }
  }

  /** Moves the ids that are still selected to a new group, and lists those that had none. */
  private synchronized boolean adopt(Group group, List<String> ids, List<String> fresh) {
    if (closed) {
      return false;
    }
    groups.add(group);
    for (String id : ids) {
      Group earlier = groupOf.get(id);
      if (earlier != null) {
        earlier.live.remove(id);
      } else if (unregistered.remove(id)) {
        fresh.add(id);
      } else {
        continue;
      }
      groupOf.put(id, group);
      group.live.add(id);
    }
    return true;
  }

  private void tidy() {
    List<Group> expired;
    List<String> ids;
    synchronized (this) {
      expired = List.copyOf(replaced);
      replaced.clear();
      ids = untidy().stream().flatMap(group -> group.live.stream()).toList();
    }
    expired.forEach(group -> group.hints.stop());
    registerAll(ids);
    synchronized (this) {
      groups.stream().filter(group -> group.live.isEmpty()).forEach(replaced::add);
      replaced.forEach(groups::remove);
    }
  }

  /**
   * Returns the groups that are under half full, unless that is a single one with nothing to drop.
   */
  private List<Group> untidy() {
    List<Group> small = groups.stream().filter(g -> g.live.size() < MOST_IDS / 2).toList();
    return small.size() == 1 && small.get(0).live.size() == small.get(0).size ? List.of() : small;
  }

  @Override
  public void close() {
    List<Group> all;
    synchronized (this) {
      closed = true;
      all = new ArrayList<>(groups);
      all.addAll(replaced);
      groups.clear();
      replaced.clear();
    }
    all.forEach(group -> group.hints.stop());
    onClose.accept(this);
  }
}
