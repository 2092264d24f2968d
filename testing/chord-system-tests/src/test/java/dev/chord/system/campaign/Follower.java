package dev.chord.system.campaign;

import static org.awaitility.Awaitility.await;

import dev.chord.Subscription;
import dev.chord.Watch;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Sync;
import java.time.Duration;
import java.util.Objects;
import org.awaitility.core.ConditionTimeoutException;

/** A subscriber that keeps a replica through the wire form, and records what that holds. */
final class Follower implements AutoCloseable {
  final int slot;

  private final Round round;
  private final Replica replica;
  private final Subscription subscription;
  private volatile Throwable failure;
  private int changes;

  /** Subscribes from what the replica holds. */
  Follower(Round round, Watch watch, int slot, Replica replica) {
    this.round = round;
    this.slot = slot;
    this.replica = replica;
    subscription = replica.revision().map(watch::from).orElse(watch).subscribe(this::accept);
  }

  private synchronized void accept(Sync answer) {
    if (round.bug == Bug.SKIPPED_DELIVERY && answer instanceof Sync.Changed && ++changes == 2) {
      return;
    }
    try {
      replica.apply(Json.write(answer));
      Seen held = held();
      if (held != null) {
        round.history.deliveries.add(held);
      }
    } catch (RuntimeException | Violation e) {
      failure = failure == null ? e : failure;
    }
  }

  private synchronized Seen held() {
    return replica.revision().map(revision -> Seen.of(revision, replica.data())).orElse(null);
  }

  /** Throws a {@link Violation} unless the replica comes to hold this; null is no context. */
  void awaitConvergence(Seen head, Duration patience) {
    try {
      if (!Objects.equals(held(), head)) {
        await()
            .pollInSameThread()
            .pollInterval(Duration.ofMillis(2))
            .atMost(patience)
            .until(() -> failure != null || Objects.equals(held(), head));
      }
    } catch (ConditionTimeoutException e) {
      throw new Violation("A replica of c" + slot + " stays at " + held() + ", not " + head, e);
    }
    checkDeliveries();
  }

  void checkDeliveries() {
    if (failure != null) {
      throw new Violation("A replica of c" + slot + " refused a delivery: " + failure, failure);
    }
  }

  @Override
  public void close() {
    subscription.close();
  }
}
