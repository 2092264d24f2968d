package dev.chord.store.redis;

import static dev.chord.store.redis.Logs.PATIENCE;
import static dev.chord.store.redis.Logs.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.api.Commit;
import dev.chord.api.Context;
import dev.chord.api.Replica;
import java.time.Duration;
import java.util.Map;

/**
 * Two clients of one context on an instance of their own: one is subscribed, and one asks. The
 * instance never polls, so only hints, and word of missed ones, can move the subscriber.
 */
final class Audience implements AutoCloseable {
  private final String uri;
  private final String id;
  private final Chord chord;
  private final Replica subscribed = new Replica();
  private final Replica asking = new Replica();

  Audience(String uri, String id) {
    this.uri = uri;
    this.id = id;
    chord = Chord.builder().store(uri).timeout(PATIENCE).pollInterval(Duration.ofDays(1)).build();
    chord.subscribe(id, subscribed::apply);
  }

  static Chord patient(String uri) {
    return Chord.builder().store(uri).timeout(PATIENCE).build();
  }

  static Commit increment(Chord chord, String id) {
    return chord.write(id, Edit.increment("/n", 1));
  }

  /** Asserts that the store holds this data, and that both clients reach its head. */
  void assertConvergesOn(Map<String, ?> data) {
    Context stored;
    try (Chord withoutCache = patient(uri)) {
      stored = withoutCache.get(id).orElseThrow();
    }
    assertThat(stored.data()).isEqualTo(data);

    await().untilAsserted(() -> assertThat(subscribed.revision()).contains(stored.revision()));
    assertThat(subscribed.data()).isEqualTo(data);
    asking.apply(chord.sync(id, asking.revision().orElse(null)));
    assertThat(asking.revision()).contains(stored.revision());
    assertThat(asking.data()).isEqualTo(data);
  }

  @Override
  public void close() {
    chord.close();
  }
}
