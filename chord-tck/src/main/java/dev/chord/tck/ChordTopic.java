package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.chord.Chord;
import dev.chord.ChordBuilder;
import dev.chord.Edit;
import dev.chord.api.Context;
import dev.chord.api.Json;
import dev.chord.api.ManualClock;
import dev.chord.api.Replica;
import dev.chord.spi.Capability;
import dev.chord.spi.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A topic that runs {@link Chord} instances on the store. They share a manual clock. */
abstract class ChordTopic extends Topic {
  static final Duration MINUTE = Duration.ofMinutes(1);

  final ManualClock clock = new ManualClock(Instant.parse("2030-01-01T00:00:00Z"));

  private @Nullable Chord chord;
  private @Nullable Chord other;

  ChordTopic(StoreContract contract) {
    super(contract);
  }

  /** The first instance, which has the default options unless {@link #configure} was called. */
  final synchronized Chord chord() {
    if (chord == null) {
      chord = instance(store(), options -> {});
    }
    return chord;
  }

  /** An instance that stands for another process. */
  final synchronized Chord other() {
    if (other == null) {
      other = instance(otherStore(), options -> {});
    }
    return other;
  }

  /** Spreads racing threads over both instances. */
  final Chord chordOf(int thread) {
    return thread % 2 == 0 ? chord() : other();
  }

  /** Replaces both instances by new ones, which have these options and have cached nothing. */
  final synchronized void configure(Consumer<ChordBuilder> options) {
    chord = instance(store(), options);
    other = instance(otherStore(), options);
  }

  /** Returns a new instance, which knows only what the store tells it. */
  final Chord newcomer() {
    return instance(store(), options -> {});
  }

  final Chord instance(Store store, Consumer<ChordBuilder> options) {
    ChordBuilder builder =
        Chord.builder()
            .store(store)
            .clock(clock)
            .timeout(contract.patience())
            .pollInterval(Duration.ofMillis(20))
            .autoCleanup(false);
    options.accept(builder);
    return closeAfterwards(builder.build());
  }

  final void requireBytes() {
    assumeFalse(has(Capability.KEEPS_OBJECTS), "The store keeps objects");
  }

  /** Parses JSON that is written with single quotes. */
  static Map<String, @Nullable Object> json(String text) {
    return Json.parseObject(quoted(text));
  }

  static String quoted(String text) {
    return text.replace('\'', '"');
  }

  static Context context(Chord chord, String id) {
    return chord.get(id).orElseThrow(() -> new AssertionError("There is no context '" + id + "'"));
  }

  /** Adds one to the context's {@code n}, and creates it if need be. */
  static Context increment(Chord chord, String id) {
    return chord.write(id, Edit.increment("/n", 1).orCreate()).context();
  }

  static int number(Context context) {
    return context.at("/n", Integer.class).orElseThrow();
  }

  static void assertAt(Replica replica, Context head) {
    assertThat(replica.revision()).contains(head.revision());
    assertThat(replica.data()).isEqualTo(head.data());
  }

  final <T> T await(Future<T> future) throws Exception {
    return future.get(contract.patience().toNanos(), TimeUnit.NANOSECONDS);
  }
}
