package dev.chord.system.campaign;

import static org.awaitility.Awaitility.await;

import dev.chord.Subscription;
import dev.chord.Watch;
import dev.chord.api.ChordException;
import dev.chord.api.Json;
import dev.chord.api.Replica;
import dev.chord.api.Revision;
import dev.chord.api.Sync;
import dev.chord.internal.subscription.Lens;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import org.awaitility.core.ConditionTimeoutException;

/** A client that may see only the even or only the odd tokens, and keeps them by the wire form. */
final class Viewer {
  /** What a viewer held, under the context's own revision. */
  record Sighting(Revision revision, int parity, Map<String, Object> data) {}

  final int slot;

  private final Round round;
  private final int parity;
  private final Replica replica;
  private final Watch watch;
  private Subscription subscription;
  private volatile Throwable failure;

  /** Resumes from what another viewer held, if any, which may have been another view. */
  Viewer(Round round, Watch whole, int slot, int parity, Viewer earlier) {
    this.round = round;
    this.slot = slot;
    this.parity = parity;
    replica = earlier == null ? new Replica() : earlier.copy();
    Watch viewed = whole.view(name(), data -> view((List<?>) data.get("log"), parity));
    watch = replica.revision().map(viewed::from).orElse(viewed);
  }

  private String name() {
    return round.bug == Bug.SHARED_VIEW_NAME ? "parity" : "parity " + parity;
  }

  static Map<String, Object> view(List<?> log, int parity) {
    return Map.of("mine", log.stream().filter(token -> (int) token % 2 == parity).toList());
  }

  private synchronized Replica copy() {
    return replica.revision().map(at -> new Replica(at, replica.data())).orElseGet(Replica::new);
  }

  void askOnce() {
    accept(watch.sync());
    checkAnswers();
  }

  void subscribe() {
    try {
      subscription = watch.subscribeAsync(this::accept).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof ChordException known ? known : e;
    }
  }

  private synchronized void accept(Sync answer) {
    try {
      replica.apply(Json.write(answer));
      if (replica.revision().isPresent()) {
        if (!replica.data().equals(view((List<?>) replica.data().get("mine"), parity))) {
          throw new Violation("It holds what is hidden from it: " + replica.data());
        }
        Revision own = Lens.translate(name(), replica.revision().orElseThrow());
        round.history.views.add(new Sighting(own, parity, replica.data()));
      }
    } catch (RuntimeException | Violation e) {
      failure = failure == null ? e : failure;
    }
  }

  private synchronized Map<String, Object> held() {
    return replica.revision().isPresent() ? replica.data() : null;
  }

  /** Throws a {@link Violation} unless it comes to hold its view of this; null is no context. */
  void awaitConvergence(Seen head, Duration patience) {
    Map<String, Object> expected = head == null ? null : view(head.log(), parity);
    try {
      await()
          .pollInSameThread()
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(2))
          .atMost(patience)
          .until(() -> failure != null || Objects.equals(held(), expected));
    } catch (ConditionTimeoutException e) {
      throw new Violation("A viewer of c" + slot + " stays at " + held() + ", not " + expected, e);
    }
    checkAnswers();
  }

  private void checkAnswers() {
    if (failure != null) {
      throw new Violation("A viewer of c" + slot + " got a wrong answer: " + failure, failure);
    }
  }

  void stop() {
    subscription.close();
    checkAnswers();
  }
}
