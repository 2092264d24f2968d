package dev.chord.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.chord.Chord;
import dev.chord.Edit;
import dev.chord.Stats;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** An instance counts the same on every store. */
abstract class StatsTests extends ChordTopic {
  StatsTests(StoreContract contract) {
    super(contract);
  }

  @Test
  void readsWritesSyncsAndExpirationsAreCountedByTheirInstance() {
    increment(chord(), "a");
    increment(chord(), "a");
    chord().update("a", Map.of("n", 2));
    chord().write("brief", Edit.set(Map.of()).withTtl(MINUTE));
    increment(other(), "theirs");
    clock.advance(MINUTE);
    List.of("a", "theirs", "brief").forEach(chord()::get);
    LongStream.of(0, 1, 1, 2, 2, 2).forEach(version -> chord().sync("a", version));
    IntStream.range(0, 4).forEach(i -> chord().sync("none"));
    chord().cleanup().run();

    assertThat(chord().stats())
        .returns(3L, Stats::writes)
        .returns(2L, Stats::hits)
        .returns(1L, Stats::misses)
        .returns(1L, Stats::syncFull)
        .returns(2L, Stats::syncChanged)
        .returns(3L, Stats::syncUnchanged)
        .returns(4L, Stats::syncMissing)
        .returns(1L, Stats::expirations)
        .returns(0L, Stats::conflicts)
        .returns(0L, Stats::evictions);
  }

  @Test
  void aLostRaceIsOneConflictAndOneWrite() {
    increment(other(), "a");
    Chord chord = instance(Relay.overtaken(store(), () -> increment(other(), "a")), options -> {});

    assertThat(number(increment(chord, "a"))).isEqualTo(3);

    assertThat(chord.stats()).returns(1L, Stats::conflicts).returns(1L, Stats::writes);
  }
}
