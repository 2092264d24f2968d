package dev.chord.store.redis;

import dev.chord.api.OutcomeUnknownException;
import dev.chord.spi.Deadline;
import io.lettuce.core.protocol.CommandType;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/**
 * How many replicas must have a write before it counts as done.
 *
 * @param replicas that number; 0 waits for none
 * @param timeout how long Redis waits for them
 */
record Replication(int replicas, Duration timeout) {
  static final Replication NONE = new Replication(0, Duration.ofSeconds(1));

  boolean isRequired() {
    return replicas > 0;
  }

  Request request() {
    return Request.of(
        CommandType.WAIT, String.valueOf(replicas), Long.toString(timeout.toMillis()));
  }

  /** Waits until the replicas have every write that was answered on these links. */
  void confirm(Collection<Link> links, Deadline deadline) {
    Map<Link, Request> waits = new HashMap<>();
    links.forEach(link -> waits.computeIfAbsent(link, absent -> link.waitForReplicas(this)));
    waits.forEach(
        (link, wait) -> {
          Reply reply = link.await(wait, deadline);
          if (reply instanceof Reply.Refused refused) {
            throw unconfirmed("it refused WAIT (" + refused.error() + ")");
          }
          if (!(reply instanceof Reply.Answered answer)) {
            throw unconfirmed("it did not say whether its replicas have");
          }
          if ((Long) answer.values().get(0) < replicas) {
            throw unconfirmed(
                "only %s of %s replicas confirmed it within %s ms"
                    .formatted(answer.text(0), replicas, timeout.toMillis()));
          }
        });
  }

  static OutcomeUnknownException unconfirmed(String why) {
    return new OutcomeUnknownException(
        "The Redis master applied the write, but " + why + ", so a failover may lose it");
  }
}
