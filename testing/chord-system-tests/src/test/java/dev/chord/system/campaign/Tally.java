package dev.chord.system.campaign;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;

/** Counts what a campaign did, so that a run which exercised nothing cannot pass. Thread-safe. */
final class Tally {
  private final Map<String, LongAdder> counts = new ConcurrentHashMap<>();

  void add(Object what, long count) {
    counts.computeIfAbsent(what.toString(), unused -> new LongAdder()).add(count);
  }

  long of(Object what) {
    LongAdder count = counts.get(what.toString());
    return count == null ? 0 : count.sum();
  }

  @Override
  public String toString() {
    return counts.keySet().stream()
        .sorted()
        .map(what -> what + "=" + of(what))
        .collect(Collectors.joining(", "));
  }
}
