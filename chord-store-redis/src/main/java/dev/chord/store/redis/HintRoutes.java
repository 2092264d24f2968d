package dev.chord.store.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.chord.api.StoreException;
import dev.chord.api.StoreUnavailableException;
import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Decides where a write is announced: on its key's channel, for those who follow that context, and
 * on the namespace's, for those who listen to all.
 *
 * <p>A cluster copies a plain message to every node, so there the namespace's channel is used only
 * while it has a listener. The script sees one at once by the {@linkplain #MARKER marker} that it
 * holds on each master. Release 0.1.0 holds none, so a writer also asks all nodes now and then.
 */
final class HintRoutes {
  /**
   * An id whose plain channel carries nothing in a cluster. Subscribing to it asks for all hints.
   */
  static final String MARKER = "*";

  private static final long SURVEY_NANOS = SECONDS.toNanos(2);
  private static final long AFTER_REFUSAL_NANOS = SECONDS.toNanos(60);
  private static final Duration SURVEY_TIMEOUT = Duration.ofSeconds(1);

  /** What the script publishes. */
  enum Route {
    /** Both channels, on a single master. */
    BOTH('b'),
    /** The namespace's channel, in a cluster that lacks or forbids shard channels. */
    NAMESPACE('n'),
    /** The key's shard channel; and the namespace's, if the master has the marker. */
    SHARD('s'),
    /** The key's shard channel, and the namespace's. */
    SHARD_AND_NAMESPACE('a');

    private final char letter;

    Route(char letter) {
      this.letter = letter;
    }

    byte[] word() {
      return new byte[] {(byte) letter};
    }
  }

  private final Topology topology;
  private final Dispatcher dispatcher;
  private final String channel;
  private final AtomicBoolean surveying = new AtomicBoolean();

  /** The nodes that had a listener to all when they last answered. For the surveying thread. */
  private final Set<Node> listenedOn = new HashSet<>();

  private volatile Route route;
  private volatile long nextSurvey = System.nanoTime();

  HintRoutes(Topology topology, Dispatcher dispatcher, Keyspace keyspace) {
    this.topology = topology;
    this.dispatcher = dispatcher;
    channel = new String(keyspace.channel(), UTF_8);
    route = topology instanceof Cluster ? Route.SHARD_AND_NAMESPACE : Route.BOTH;
  }

  /** Returns the route as last known, and has it checked in the background if that is due. */
  Route current() {
    surveyIfDue();
    return route;
  }

  void surveyIfDue() {
    if (topology instanceof Cluster cluster
        && System.nanoTime() - nextSurvey >= 0
        && surveying.compareAndSet(false, true)) {
      Threads.start(() -> survey(cluster));
    }
  }

  private void survey(Cluster cluster) {
    long pause = SURVEY_NANOS;
    try {
      if (hasShardChannels(Deadline.after(SURVEY_TIMEOUT))) {
        route = isListenedTo(cluster.members()) ? Route.SHARD_AND_NAMESPACE : Route.SHARD;
      } else {
        route = Route.NAMESPACE;
        pause = AFTER_REFUSAL_NANOS;
      }
    } catch (StoreException downOrClosed) {
      // The route stays.
    } finally {
      nextSurvey = System.nanoTime() + pause;
      surveying.set(false);
    }
  }

  /** Returns whether a node of the cluster knows shard channels, and lets the user ask of them. */
  boolean hasShardChannels(Deadline deadline) {
    Call call =
        dispatcher.retry(
            () -> dispatcher.runOnce(topology.any(), deadline, CommandType.PUBSUB, "SHARDNUMSUB"),
            deadline);
    if (call.wasRefusedWith("ERR") || call.wasRefusedWith("NOPERM")) {
      return false;
    }
    call.answer();
    return true;
  }

  private boolean isListenedTo(List<Node> nodes) {
    List<Call> calls =
        nodes.stream()
            .map(node -> Call.query(node, CommandType.PUBSUB, "NUMSUB", channel))
            .toList();
    dispatcher.run(calls, Deadline.after(SURVEY_TIMEOUT));
    listenedOn.retainAll(nodes);
    for (int i = 0; i < nodes.size(); i++) {
      try {
        if (calls.get(i).answer().text(1).equals("0")) {
          listenedOn.remove(nodes.get(i));
        } else {
          listenedOn.add(nodes.get(i));
        }
      } catch (StoreUnavailableException silent) {
        // What it last said stands.
      }
    }
    return !listenedOn.isEmpty();
  }
}
