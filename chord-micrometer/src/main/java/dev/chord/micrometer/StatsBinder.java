package dev.chord.micrometer;

import dev.chord.Chord;
import dev.chord.Stats;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;

/** Shows an instance's {@link Stats} as counters. */
final class StatsBinder implements MeterBinder {
  private record Count(String name, String what, Tags tags, ToLongFunction<Stats> value) {}

  private static final String GETS = "Gets, by whether they found the context";
  private static final String SYNCS = "Syncs, by their answer";
  private static final List<Count> COUNTS =
      List.of(
          new Count("gets", GETS, Tags.of("result", "hit"), Stats::hits),
          new Count("gets", GETS, Tags.of("result", "miss"), Stats::misses),
          new Count("syncs", SYNCS, Tags.of("answer", "full"), Stats::syncFull),
          new Count("syncs", SYNCS, Tags.of("answer", "changed"), Stats::syncChanged),
          new Count("syncs", SYNCS, Tags.of("answer", "unchanged"), Stats::syncUnchanged),
          new Count("syncs", SYNCS, Tags.of("answer", "missing"), Stats::syncMissing),
          new Count("writes", "Versions written", Tags.empty(), Stats::writes),
          new Count("conflicts", "Commits that lost a race", Tags.empty(), Stats::conflicts),
          new Count("expirations", "Expired contexts removed", Tags.empty(), Stats::expirations),
          new Count("evictions", "Contexts evicted", Tags.empty(), Stats::evictions));

  private final Chord chord;
  private final Tags tags;

  StatsBinder(Chord chord, Tags tags) {
    this.chord = Objects.requireNonNull(chord, "chord");
    this.tags = tags;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    for (Count count : COUNTS) {
      FunctionCounter.builder(
              "chord." + count.name(),
              chord,
              each -> (double) count.value().applyAsLong(each.stats()))
          .description(count.what())
          .tags(tags.and(count.tags()))
          .register(registry);
    }
  }
}
