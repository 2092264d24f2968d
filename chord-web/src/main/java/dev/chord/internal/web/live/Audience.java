package dev.chord.internal.web.live;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The followers of a topic, in the order in which they came. */
final class Audience {
  private final Set<Follower> followers = new LinkedHashSet<>();
  private Connection @Nullable [] connections;

  synchronized void add(Follower follower) {
    followers.add(follower);
    connections = null;
  }

  synchronized boolean removeAndWasLast(Follower follower) {
    connections = null;
    return followers.remove(follower) && followers.isEmpty();
  }

  /** Returns the same array until someone comes or goes, as it is much quicker to walk. */
  synchronized Connection[] connections() {
    if (connections == null) {
      connections = followers.stream().map(f -> f.connection).toArray(Connection[]::new);
    }
    return connections;
  }
}
