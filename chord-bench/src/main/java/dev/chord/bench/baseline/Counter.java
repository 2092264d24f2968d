package dev.chord.bench.baseline;

import dev.chord.bench.workload.Expected;

/** A number that counts up by a back end's bare primitive. One thread at a time writes it. */
public final class Counter {
  private final Floor floor;
  private byte[] last = Floor.record(0);

  public Counter(Floor floor) {
    this.floor = floor;
    floor.reset(last);
  }

  public void increment() {
    byte[] next = Floor.record(Floor.number(last) + 1);
    if (!floor.write(last, next)) {
      throw new IllegalStateException("The back end lost record " + Floor.number(last));
    }
    last = next;
  }

  /** Fails the benchmark unless the back end holds this number. */
  public void expect(long number) {
    Expected.equal("the last record", Floor.number(floor.read()), number);
  }
}
