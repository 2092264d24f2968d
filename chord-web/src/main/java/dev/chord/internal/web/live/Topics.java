package dev.chord.internal.web.live;

import dev.chord.Chord;
import dev.chord.internal.subscription.Lens;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/** A topic for each context that has followers. */
final class Topics {
  private final Map<String, Topic> topics = new ConcurrentHashMap<>();
  private final Chord chord;
  private final Executor executor;

  Topics(Chord chord, Executor executor) {
    this.chord = chord;
    this.executor = executor;
  }

  Follower follow(String contextId, Connection connection, long id, Lens view) {
    Follower follower;
    synchronized (this) {
      Topic known = topics.get(contextId);
      boolean usable = known != null && !known.hasFailed();
      Topic topic = known != null && usable ? known : new Topic(chord, contextId, executor);
      follower = new Follower(id, topic, connection, view);
      topic.audience.add(follower);
      if (usable) {
        return follower;
      }
      topics.put(contextId, topic);
    }
    follower.topic.open();
    return follower;
  }

  void leave(Follower follower) {
    Topic topic = follower.topic;
    synchronized (this) {
      if (!topic.audience.removeAndWasLast(follower)) {
        return;
      }
      topics.remove(topic.id, topic);
    }
    topic.close();
  }

  void tick() {
    topics.values().forEach(Topic::tick);
  }
}
