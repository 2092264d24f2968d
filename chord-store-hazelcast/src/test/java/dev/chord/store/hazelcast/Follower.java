package dev.chord.store.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.chord.api.Replica;
import dev.chord.api.Sync;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;

/** A subscriber that applies what it is sent. */
final class Follower implements Consumer<Sync> {
  private final Replica replica = new Replica();
  private volatile Map<String, Object> data;

  @Override
  public void accept(Sync answer) {
    replica.apply(answer);
    data = replica.data();
  }

  void awaitData(Map<String, ?> expected) {
    await()
        .atMost(Shared.PATIENCE)
        .pollInterval(Duration.ofMillis(10))
        .untilAsserted(() -> assertThat(data).isEqualTo(expected));
  }
}
